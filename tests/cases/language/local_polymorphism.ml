(* expect: proved *)

let pairs () =
  let twice x = (x, x) in
  let nothing = [] in
  let a, _ = twice 1 and b, _ = twice true in
  (a :: nothing, b :: nothing)
(*@ ensures result = ([1], [true]) *)

let lengths (numbers : int list) (flags : bool list) =
  let rec count l = match l with [] -> 0 | _ :: rest -> 1 + count rest
  (*@ ensures result = List.length l *)
  in
  count numbers + count flags
(*@ ensures result = length numbers + length flags *)

let counted (numbers : int list) (flags : bool list) =
  let total = ref 0 in
  let add l =
    let before = !total in
    List.iter (fun _ -> incr total) l
    (*@ iters ~inv:(fun v -> !total = before + length v) *)
  in
  add numbers;
  add flags;
  !total
(*@ ensures result = length numbers + length flags *)
