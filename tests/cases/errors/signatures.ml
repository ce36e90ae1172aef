(* expect: error *)
module Missing : sig
  val f : int -> int (* here *)
  (*@ r = f x *)
end = struct end

module No_model : sig
  type t (* here *)
  (*@ model size : integer
      model name : string *)
end = struct
  type t = bool
end

module Less_general : sig
  val id : 'a -> 'a
  (*@ r = id x *)
end = struct
  let id x = x + 0 (* here *)
end

module Shares : sig
  val same : int array -> int array
  (*@ r = same a *)
end = struct
  let same a = a (* here *)
end

module Writes : sig
  val peek : int ref -> int
  (*@ r = peek a *)
end = struct
  let peek a = incr a; !a (* here *)
end

module Pure (X : sig type t val x : t end) = struct
  let get () = X.x
  (*@ ensures result = X.x *)
end

module Mutable = Pure (struct type t = int ref let x = ref 0 end) (* here *)

module Raises (X : sig exception E end) = struct
  let f () = try raise Not_found with X.E -> 1 | Not_found -> 2
  (*@ ensures result = 2 *)
end

module Same = Raises (struct exception E = Not_found end) (* here *)
