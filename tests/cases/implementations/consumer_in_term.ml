(* expect: error *)
(*@ predicate prefix (v s : 'a sequence) =
      length v <= length s /\ forall i. 0 <= i < length v -> v[i] = s[i] *)

let map (f : int -> int) (l : int list) =
  List.map f l
  (*@ maps ~inv:(fun out v -> forall i. 0 <= i < length v -> out[i] = f v[i]) *) (* here *)
(*@ r = map f l
    maps
      ~permitted:(fun v -> prefix v collection)
      ~complete:(fun v -> length v = length collection) *)
