(* expect: error *)
let rec size = function [] -> 0 | _ :: rest -> 1 + size rest

let count (l : int list) = List.length l
(*@ r = count l
    ensures r = size l *) (* here *)
