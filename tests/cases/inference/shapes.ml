(* expect: unproved miscounts *)
module Make (C : sig
  type t
  (*@ model items : int sequence
      model keys : int fset *)

  (*@ predicate begins (v s : int sequence) =
        length v <= length s /\ forall i. 0 <= i -> i < length v -> s[i] = v[i] *)

  val by_predicate : ('a -> int -> 'a) -> 'a -> t -> 'a
  (*@ r = by_predicate f init c
      folds ~permitted:(fun v -> begins v collection.items)
            ~complete:(fun v -> length v >= length collection.items)
      with accumulator = init *)

  val by_slice : ('a -> int -> 'a) -> 'a -> t -> 'a
  (*@ r = by_slice f init c
      folds ~permitted:(fun v -> let s = collection.items in length v <= length s /\ v = s[.. length v])
            ~complete:(fun v -> v = collection.items)
      with accumulator = init *)

  val by_member : ('a -> int -> 'a) -> 'a -> t -> 'a
  (*@ r = by_member f init c
      folds ~permitted:(fun v -> distinct v /\ forall x. mem x v -> mem x collection.keys)
            ~complete:(fun v -> subset collection.keys v)
      with accumulator = init *)

  val by_index : ('a -> int -> 'a) -> 'a -> t -> 'a
  (*@ r = by_index f init c
      folds ~permitted:(fun v -> distinct v /\ forall i. 0 <= i < length v -> mem v[i] collection.keys)
            ~complete:(fun v -> length v = cardinal collection.keys)
      with accumulator = init *)

  val range : ('a -> int -> 'a) -> 'a -> int -> int -> 'a
  (*@ r = range f init low high
      requires low <= high
      folds ~permitted:(fun v -> let (low, high) = collection in
              length v <= high - low /\ forall i. 0 <= i < length v -> v[i] = low + i)
            ~complete:(fun v -> let (low, high) = collection in length v = high - low)
      with accumulator = init *)
end) =
struct
  let count_items c =
    C.by_predicate (fun n _ -> n + 1) 0 c (*@ folds ~inv:(fun n v -> n = length v) *)
  (*@ r = count_items c
      ensures r = length c.items *)

  let reversed c =
    C.by_slice (fun l x -> x :: l) [] c (*@ folds ~inv:(fun l v -> l = reverse v) *)
  (*@ r = reversed c
      ensures r = reverse c.items *)

  let count_keys c =
    C.by_member (fun n _ -> n + 1) 0 c (*@ folds ~inv:(fun n v -> n = length v) *)
  (*@ r = count_keys c
      ensures r = cardinal c.keys *)

  let keys c =
    C.by_index (fun l x -> x :: l) [] c
    (*@ folds ~inv:(fun l v -> forall x. mem x l <-> mem x v) *)
  (*@ r = keys c
      ensures forall x. mem x r <-> mem x c.keys *)

  let last_below n =
    C.range (fun _ x -> x) (-1) 0 n (*@ folds ~inv:(fun a v -> a = length v - 1) *)
  (*@ r = last_below n
      requires n >= 0
      ensures r = n - 1 *)

  let miscounts c =
    C.by_member (fun n _ -> n + 1) 0 c (*@ folds ~inv:(fun n v -> n = length v) *)
  (*@ r = miscounts c
      ensures r = length c.items *)
end
