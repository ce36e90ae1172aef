(* expect: unproved escapes wrong_payload unchecked *)
exception Bad of int * bool

let fail n = if n < 0 then raise (Bad (n, true)) else n
(*@ r = fail n
    ensures r = n >= 0
    raises Bad (m, true) -> m = n < 0 *)

let caught n = match fail n with r -> r | exception Bad (m, _) -> -m
(*@ ensures result = abs n *)

let again n = try fail n with e -> raise e
(*@ raises Bad _ -> n < 0 *)

let local n = let exception Stop of int in try if n > 0 then raise (Stop n); 0 with Stop m -> m
(*@ ensures result = max n 0 *)

let checked n = if n < 0 then invalid_arg "negative" else n
(*@ checks n >= 0 *)

let escapes n = fail n
(*@ ensures result = n *)

let wrong_payload n = fail n
(*@ raises Bad (_, false) *)

let unchecked n = if n < -1 then invalid_arg "negative" else n
(*@ checks n >= 0 *)

let rec never_raises n = if n <= 0 then 0 else never_raises (n - 1)
(*@ variant n
    raises Not_found *)
