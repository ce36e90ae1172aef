(* expect: unproved get_anything shift_truncates *)
let or_zero o = Option.value o ~default:0
(*@ r = or_zero o
    ensures o = None -> r = 0 *)

let get_anything (o : int option) = Option.get o
(*@ r = get_anything o
    ensures o = Some r *)

let next o = Option.map (fun x -> x + 1) o
(*@ r = next o
    ensures match o with None -> r = None | Some x -> r = Some (x + 1) *)

let store cell (o : int option) =
  Option.iter (fun x -> cell := x) o
  (*@ iters ~inv:(fun v -> !cell = if length v = 0 then old !cell else v[0]) *)
(*@ store cell o
    modifies cell
    ensures !cell = match o with None -> old !cell | Some x -> x *)

let twice_or_one o = Option.fold ~some:(fun x -> 2 * x) ~none:1 o
(*@ r = twice_or_one o
    ensures o = None <-> r = 1 *)

let parity n = n land 1
(*@ r = parity n
    requires n >= 0
    ensures r = n mod 2 *)

let half n = n asr 1
(*@ r = half n
    ensures 2 * r <= n <= 2 * r + 1 *)

let shift_truncates n = n asr 1
(*@ r = shift_truncates n
    ensures r = n / 2 *)

let times_eight n = n lsl 3
(*@ r = times_eight n
    ensures r = 8 * n *)

let rec raised x n =
  if n = 0 then 1 else if n mod 2 = 0 then raised (x * x) (n / 2) else x * raised x (n - 1)
(*@ r = raised x n
    requires n >= 0
    variant n
    ensures r = pow x n *)
