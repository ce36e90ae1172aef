(* expect: unproved sees_through shrink negative reset *)
module Size : sig
  type t
  (*@ model n : integer
      invariant n >= 0 *)

  val make : int -> t
  (*@ s = make k
      ensures s.n >= k *)

  val split : t -> t * t option
  (*@ a, _ = split s
      ensures a.n <= s.n *)

  val get : t -> int
  (*@ r = get s
      ensures r = s.n *)

  val shrink : t -> t
  (*@ r = shrink s
      ensures r.n <= s.n *)

  val negative : unit -> t
end = struct
  type t = int
  (*@ model n = self *)

  let make k = max k 0
  let split s = (s / 2, Some (s - (s / 2)))
  let get s = s
  let shrink s = s - 1
  let negative () = -1
end

let natural k = Size.get (Size.make k)
(*@ ensures result >= 0 *)

let sees_through () = Size.get (Size.make 3)
(*@ ensures result = 3 *)

module Box : sig
  type t
  (*@ mutable model used : integer
      model room : integer *)

  val reset : t -> unit
  (*@ reset b
      modifies b
      ensures b.used = 0 *)
end = struct
  type t = { mutable used : int; mutable room : int }
  let reset b = b.used <- 0; b.room <- 0
end
