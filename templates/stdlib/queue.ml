(* OCaml's [Queue]. Its model starts with the oldest element. *)

type 'a t [@@whyml "Queue.t"]
(*@ mutable model elts : 'a sequence *)

exception Empty [@@whyml "Queue.Empty"]

val create : unit -> 'a t
(*@ q = create ()
    ensures q.elts = Sequence.empty *)

val add : 'a -> 'a t -> unit
(*@ add x q
    modifies q
    ensures q.elts = Sequence.snoc (old q.elts) x *)

val push : 'a -> 'a t -> unit
(*@ push x q
    modifies q
    ensures q.elts = Sequence.snoc (old q.elts) x *)

val take : 'a t -> 'a
(*@ r = take q
    modifies q
    ensures (old q.elts) = Sequence.cons r q.elts
    raises Empty -> (old q.elts) = Sequence.empty /\ q.elts = Sequence.empty *)

val pop : 'a t -> 'a
(*@ r = pop q
    modifies q
    ensures (old q.elts) = Sequence.cons r q.elts
    raises Empty -> (old q.elts) = Sequence.empty /\ q.elts = Sequence.empty *)

val take_opt : 'a t -> 'a option
(*@ r = take_opt q
    modifies q
    ensures match r with
      | None -> (old q.elts) = Sequence.empty /\ q.elts = Sequence.empty
      | Some x -> (old q.elts) = Sequence.cons x q.elts *)

val peek : 'a t -> 'a
(*@ r = peek q
    ensures r = q.elts[0]
    ensures Sequence.length q.elts > 0
    raises Empty -> q.elts = Sequence.empty *)

val top : 'a t -> 'a
(*@ r = top q
    ensures r = q.elts[0]
    ensures Sequence.length q.elts > 0
    raises Empty -> q.elts = Sequence.empty *)

val peek_opt : 'a t -> 'a option
(*@ r = peek_opt q
    ensures r = (if Sequence.length q.elts = 0 then None else Some q.elts[0]) *)

val clear : 'a t -> unit
(*@ clear q
    modifies q
    ensures q.elts = Sequence.empty *)

val copy : 'a t -> 'a t
(*@ r = copy q
    ensures r.elts = q.elts *)

val is_empty : 'a t -> bool
(*@ r = is_empty q
    ensures r = (Sequence.length q.elts = 0) *)

val length : 'a t -> int
(*@ r = length q
    ensures r = Sequence.length q.elts *)

val transfer : 'a t -> 'a t -> unit
(*@ transfer source target
    modifies source, target
    ensures target.elts = (old target.elts) ++ (old source.elts)
    ensures source.elts = Sequence.empty *)

val iter : ('a -> unit) -> 'a t -> unit
(*@ iter f q
    iters
      ~permitted:(fun v -> Sequence.is_prefix v collection.elts)
      ~complete:(fun v -> Sequence.same_length v collection.elts) *)

val fold : ('b -> 'a -> 'b) -> 'b -> 'a t -> 'b
(*@ r = fold f init q
    folds
      ~permitted:(fun v -> Sequence.is_prefix v collection.elts)
      ~complete:(fun v -> Sequence.same_length v collection.elts)
    with accumulator = init *)
