(* expect: unproved inner_catches *)
let escapes body =
  let exception Stop in
  try body (fun () -> raise Stop); false with Stop -> true

let outer_catches () = escapes (fun leave -> ignore (escapes (fun _ -> leave ())))
(*@ r = outer_catches ()
    ensures r *)

let inner_catches () = escapes (fun leave -> ignore (escapes (fun _ -> leave ())))
(*@ r = inner_catches ()
    ensures not r *)
