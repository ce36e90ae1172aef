(* expect: proved *)

exception Code of int

let raised_again x =
  try if x > 0 then raise (Code x) else 0 with
  | Code n as e -> if n > 5 then raise e else n
(*@ ensures result <= 5
    raises Code n -> n > 5 *)

let chosen x = raise (match x with 0 -> Not_found | _ -> Exit)
(*@ raises Not_found -> x = 0 | Exit -> x <> 0 *)

let head_or_one l = match List.hd l with 0 | (exception Failure _) -> 1 | n -> n
(*@ ensures result <> 0 *)

let increase ?(by = 1) x = x + by

let increased l = List.map increase l
(*@ ensures forall i. 0 <= i < length l -> result[i] = l[i] + 1 *)

let is_missing (o : float option) = o = None
(*@ ensures result <-> o = None *)
