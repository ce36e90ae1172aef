type seq = True_ | Tuple2 of int

(*@ function comprehension (n : integer) : integer *)
(*@ predicate is (n : integer) = comprehension n > 0 *)

let next n = Tuple2 (Cursor.include_ n)
(*@ r = next n
    requires is n
    ensures r <> Tuple2 n /\ comprehension n >= 1 *)
