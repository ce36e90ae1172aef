(* expect: error *)
(*@ predicate prefix (v s : 'a sequence) =
      length v <= length s /\ forall i. 0 <= i < length v -> v[i] = s[i] *)

let iter (f : 'a -> unit) (l : 'a list) =
  let kept = Some f in (* here *)
  match kept with Some g -> List.iter g l | None -> ()
(*@ iter f l
    iters
      ~permitted:(fun v -> prefix v collection)
      ~complete:(fun v -> length v = length collection) *)
