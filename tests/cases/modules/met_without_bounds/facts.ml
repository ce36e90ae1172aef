(* A signature's invariants and logic speak of all integers, not only those that fit in 63 bits. *)

module Logic : sig
  (*@ function wrong_function (x : int) : integer = min x max_int *)
  (*@ function right_function (x : int) : integer = min x max_int *)
end = struct
  (*@ function wrong_function (x : int) : integer = x *)
  (*@ function right_function (x : int) : integer = if x < max_int then x else max_int *)
end

module Plain = struct type wrong_record = { a : int } end

module Record : sig
  type wrong_record = { a : int }
  (*@ invariant a <= max_int *)
end = Plain

module Make (X : sig
  type wrong_type
  (*@ model v : integer
      invariant v <= max_int *)
end) = struct end

module Made = Make (struct type wrong_type = int end)
