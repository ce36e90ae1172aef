(* expect: unproved raised_again chosen head_or_one increased is_missing *)

exception Code of int

let raised_again x = try raise (Code x) with Code n as e -> if n > 5 then raise e else n
(*@ raises Code n -> n > 6 *)

let chosen x = raise (match x with 0 -> Not_found | _ -> Exit)
(*@ raises Not_found -> x <> 0 | Exit -> true *)

let head_or_one l = match List.hd l with 0 | (exception Failure _) -> 1 | n -> n
(*@ ensures l = [] -> result = 0 *)

let increase ?(by = 1) x = x + by

let increased l = List.map increase l
(*@ ensures forall i. 0 <= i < length l -> result[i] = l[i] *)

let is_missing (o : float option) = o = None
(*@ ensures result *)
