(* expect: unproved next *)
module Good : sig
  val next : int -> int
  (*@ r = next x
      ensures r = x + 2 *)
end = struct
  let next x = x + 1
  let next x = next (next x)
end

module Bad : sig
  val next : int -> int
  (*@ r = next x
      ensures r = x + 1 *)
end = struct
  let next x = x + 1
  let next x = next (next x)
end
