(* expect: error *)
type node = { mutable next : node option } (* here *)

let cut n = n.next <- None
(*@ cut n ensures n.next = None *)
