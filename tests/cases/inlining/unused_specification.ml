(* expect: error *)
let zero n =
  let _never () =
    for i = 1 to n do
      (*@ invariant false *) (* here *)
      ignore i
    done
  in
  0
(*@ r = zero n
    ensures r = 0 *)
