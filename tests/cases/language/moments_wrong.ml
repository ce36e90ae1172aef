(* expect: unproved renamed_and piped_and piped_label early_pattern label_gap *)
(* Each result is the one that evaluating a part at another moment would give. *)

let both = ( && )

let renamed_and () =
  let r = ref 1 in
  ignore (both false (r := 0; true));
  !r
(*@ ensures result = 1 *)

let piped_and () =
  let r = ref 1 in
  ignore ((r := 0; true) |> ( && ) false);
  !r
(*@ ensures result = 1 *)

let subtract ~left right = left - right

let piped_label () = 1 |> subtract 2
(*@ ensures result = 1 *)

let early_pattern () =
  let add { contents } y = contents + y in
  let r = ref 0 in
  let partial = add r in
  r := 1;
  partial 0
(*@ ensures result = 1 *)

let label_gap () =
  let r = ref 1 in
  let staged ~a = r := 0; fun ~b ~c -> a + b + c in
  let _waiting = staged ~a:1 ~c:1 in
  !r
(*@ ensures result = 1 *)
