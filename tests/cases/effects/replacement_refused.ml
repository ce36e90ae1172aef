(* expect: error *)
type vector = { mutable data : int array; mutable size : int }

let stores_an_argument v a =
  v.data <- a (* here *)
(*@ stores_an_argument v a ensures true *)

let keeps_the_old v =
  let before = v.data in
  v.data <- Array.make 1 0;
  Array.length before (* here *)
(*@ r = keeps_the_old v ensures true *)

let keeps_the_new v =
  let fresh = Array.make 1 0 in
  v.data <- fresh;
  fresh.(0) <- 1 (* here *)
(*@ keeps_the_new v ensures true *)

let stores_twice v =
  let fresh = Array.make 1 0 in
  for _ = 0 to 1 do
    v.data <- fresh (* here *)
  done
(*@ stores_twice v ensures true *)

let reset v = v.data <- [||]
(*@ reset v modifies v.data *)

let across_a_call v =
  let before = v.data in
  reset v;
  Array.length before (* here *)
(*@ r = across_a_call v ensures true *)

let drops_an_argument (a : int array) =
  let r = ref a in
  r := [||] (* here *)
(*@ drops_an_argument a ensures true *)
