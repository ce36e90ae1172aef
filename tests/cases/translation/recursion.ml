(* expect: unproved wrong_variant *)
type rose = Rose of int * rose list
type chain = End | Link of link
and link = { value : int; rest : chain }

let rec pairs = function _ :: _ :: rest -> 1 + pairs rest | _ -> 0
(*@ r = pairs l
    ensures 0 <= 2 * r <= List.length l *)

let rec nodes (Rose (_, children)) = 1 + forest children
(*@ r = nodes t
    ensures r > 0 *)

and forest = function [] -> 0 | t :: rest -> nodes t + forest rest
(*@ r = forest l
    ensures r >= 0 *)

let rec deep = function [] -> 0 | Rose (_, children) :: rest -> 1 + deep children + deep rest
(*@ r = deep l
    variant l
    ensures r >= 0 *)

let rec links c = match c with End -> 0 | Link l -> 1 + links l.rest
(*@ r = links c
    ensures r >= 0 *)

(*@ function rec total (c : chain) : integer =
      match c with End -> 0 | Link l -> l.value + total l.rest *)

(*@ function rec count (l : 'a list) : integer =
      match l with [] -> 0 | _ :: rest -> 1 + count rest *)

(*@ function rec triangle (n : integer) : integer = if n = 0 then 0 else n + triangle (n - 1) *)
(*@ requires n >= 0
    variant n
    ensures result >= 0 *)

(*@ predicate rec above (c : chain) (n : integer) =
      match c with End -> true | Link l -> l.value > n /\ forall m. m < n -> above l.rest m *)

(*@ lemma unfolds : total (Link { value = 2; rest = End }) = 2 /\ triangle 2 = 3 /\ above End 0 *)

let[@logic] rec last = function [] -> assert false | [ x ] -> x | _ :: rest -> last rest
(*@ r = last l
    requires l <> [] *)

let[@logic] half x y = x / y
(*@ r = half x y
    requires y > 0 *)

(*@ lemma defined : last (1 :: 2 :: []) = 2 /\ half 7 2 = 3 *)

let[@lemma] rec count_is_length (l : 'a list) =
  match l with [] -> () | _ :: rest -> count_is_length rest
(*@ count_is_length l
    ensures count l = List.length l *)

(*@ inductive even (n : integer) = Zero : even 0 | Step : forall n. even n -> even (n + 2) *)
(*@ lemma four : even 4 *)

let rec wrong_variant n = if n = 0 then 0 else wrong_variant (n - 1)
(*@ r = wrong_variant n
    variant n *)
