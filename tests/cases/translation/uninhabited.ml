(* expect: unproved wrong_empty *)
type wrong_empty = { nothing : int }
(*@ invariant nothing < nothing *)
