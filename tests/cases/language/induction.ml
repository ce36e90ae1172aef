(* expect: unproved first_only *)
(*@ function total (l : int list) : integer = match l with [] -> 0 | x :: rest -> x + total rest *)
(*@ function onto (n : integer) (l : int list) : integer =
      match l with [] -> n | x :: rest -> onto (n + x) rest *)

(*@ lemma appended : forall a b. total (a @ b) = total a + total b *)
(*@ lemma accumulated : forall n l. onto n l = n + total l *)

module Wrong = struct
  (*@ lemma first_only : forall a b. total (a @ b) = total a *)
end
