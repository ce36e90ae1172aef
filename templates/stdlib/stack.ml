(* OCaml's [Stack]. Its model starts with the top element. *)

type 'a t [@@whyml "Stack.t"]
(*@ mutable model elts : 'a sequence *)

exception Empty [@@whyml "Stack.Empty"]

val create : unit -> 'a t
(*@ s = create ()
    ensures s.elts = Sequence.empty *)

val push : 'a -> 'a t -> unit
(*@ push x s
    modifies s
    ensures s.elts = Sequence.cons x (old s.elts) *)

val pop : 'a t -> 'a
(*@ r = pop s
    modifies s
    ensures (old s.elts) = Sequence.cons r s.elts
    raises Empty -> (old s.elts) = Sequence.empty /\ s.elts = Sequence.empty *)

val pop_opt : 'a t -> 'a option
(*@ r = pop_opt s
    modifies s
    ensures match r with
      | None -> (old s.elts) = Sequence.empty /\ s.elts = Sequence.empty
      | Some x -> (old s.elts) = Sequence.cons x s.elts *)

val top : 'a t -> 'a
(*@ r = top s
    ensures r = s.elts[0]
    ensures Sequence.length s.elts > 0
    raises Empty -> s.elts = Sequence.empty *)

val top_opt : 'a t -> 'a option
(*@ r = top_opt s
    ensures r = (if Sequence.length s.elts = 0 then None else Some s.elts[0]) *)

val clear : 'a t -> unit
(*@ clear s
    modifies s
    ensures s.elts = Sequence.empty *)

val copy : 'a t -> 'a t
(*@ r = copy s
    ensures r.elts = s.elts *)

val is_empty : 'a t -> bool
(*@ r = is_empty s
    ensures r = (Sequence.length s.elts = 0) *)

val length : 'a t -> int
(*@ r = length s
    ensures r = Sequence.length s.elts *)

val iter : ('a -> unit) -> 'a t -> unit
(*@ iter f s
    iters
      ~permitted:(fun v -> Sequence.is_prefix v collection.elts)
      ~complete:(fun v -> Sequence.same_length v collection.elts) *)

val fold : ('b -> 'a -> 'b) -> 'b -> 'a t -> 'b
(*@ r = fold f init s
    folds
      ~permitted:(fun v -> Sequence.is_prefix v collection.elts)
      ~complete:(fun v -> Sequence.same_length v collection.elts)
    with accumulator = init *)
