(* expect: error *)
(*@ predicate prefix (v s : 'a sequence) =
      length v <= length s /\ forall i. 0 <= i < length v -> v[i] = s[i] *)

let rec iter (f : 'a -> unit) (l : 'a list) =
  match l with [] -> () | x :: rest -> f x; iter (fun _ -> ()) rest (* here *)
(*@ iter f l
    iters
      ~permitted:(fun v -> prefix v collection)
      ~complete:(fun v -> length v = length collection) *)
