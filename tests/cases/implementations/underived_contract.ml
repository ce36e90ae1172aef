(* expect: error *)
let rec iter (f : int -> unit) (l : int list) = (* here *)
  match l with [] -> () | x :: rest -> f x; iter f rest
(*@ iter f l
    iters
      ~permitted:(fun v -> subset v collection)
      ~complete:(fun v -> subset collection v) *)
