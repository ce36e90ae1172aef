(* Strings in specifications. *)

(*@ function to_seq [@whyml "String.to_seq"] (s : string) : char sequence *)
(*@ coercion *)

(*@ function of_seq [@whyml "String.of_seq"] (s : char sequence) : string *)

(*@ function length (s : string) : integer = Sequence.length (to_seq s) *)
(*@ function get (s : string) (i : integer) : char = s[i] *)
(*@ function sub (s : string) (i n : integer) : string = of_seq s[i .. i + n] *)
(*@ function make (n : integer) (c : char) : string = of_seq (Sequence.make n c) *)
(*@ predicate contains (s : string) (c : char) = Sequence.mem c (to_seq s) *)

(*@ predicate first_at (s : string) (c : char) (i : integer) =
      0 <= i < length s /\ s[i] = c /\ forall j. 0 <= j < i -> s[j] <> c *)
