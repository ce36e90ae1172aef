(* expect: proved *)
module Ints = Set.Make (Int)

module type COLLECTION = sig
  type t
  (*@ model members : int set *)

  val fold : (int -> 'a -> 'a) -> t -> 'a -> 'a
  (*@ r = fold f c acc
      folds ~permitted:(fun v -> subset v collection.members /\ distinct v)
            ~complete:(fun v -> length v = cardinal collection.members)
      with accumulator = acc *)
end

module Count (C : COLLECTION) = struct
  let size c = C.fold (fun _ n -> n + 1) c 0 (*@ folds ~inv:(fun n v -> n = length v) *)
  (*@ r = size c
      ensures r = cardinal c.members *)
end

module Sorted = Count (struct
  type t = Ints.t
  (*@ model members = self.elts *)

  let fold = Ints.fold
end)
