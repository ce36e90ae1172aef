(* expect: unproved queue_is_a_stack stack_is_a_queue pop_anything *)
let oldest a b =
  let q = Queue.create () in
  Queue.add a q;
  Queue.add b q;
  Queue.take q
(*@ r = oldest a b
    ensures r = a *)

let queue_is_a_stack a b =
  let q = Queue.create () in
  Queue.add a q;
  Queue.add b q;
  Queue.take q
(*@ r = queue_is_a_stack a b
    ensures r = b *)

let newest a b =
  let s = Stack.create () in
  Stack.push a s;
  Stack.push b s;
  Stack.pop s
(*@ r = newest a b
    ensures r = b *)

let stack_is_a_queue a b =
  let s = Stack.create () in
  Stack.push a s;
  Stack.push b s;
  Stack.top s
(*@ r = stack_is_a_queue a b
    ensures r = a *)

let pop_anything s = Stack.pop s
(*@ r = pop_anything s
    modifies s *)

let pop_or default s = try Stack.pop s with Stack.Empty -> default
(*@ r = pop_or default s
    modifies s
    ensures length (old s) = 0 -> r = default
    ensures length (old s) > 0 -> r = (old s)[0] /\ s = (old s)[1 ..] *)

let drain q s =
  while not (Queue.is_empty q) do
    (*@ variant length q
        invariant reverse s ++ q = old (reverse s ++ q) *)
    Stack.push (Queue.pop q) s
  done
(*@ drain q s
    modifies q, s
    ensures length q = 0 /\ reverse s = old (reverse s ++ q) *)

let to_list s =
  Stack.fold (fun out x -> x :: out) [] s
  (*@ folds ~inv:(fun out v -> out = reverse v) *)
(*@ r = to_list s
    ensures r = reverse s *)

let append_all source target =
  Queue.iter (fun x -> Queue.push x target) source
  (*@ iters ~inv:(fun v -> target = old target ++ v) *)
(*@ append_all source target
    modifies target
    ensures target = old target ++ source *)
