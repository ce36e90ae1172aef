(* OCaml's [Hashtbl]. A key of [dom] is bound to its [value], which hides the older bindings in
   [hidden], most recent first. [size] counts every binding, hidden or not. *)

type ('a, 'b) t [@@whyml "Hashtbl.t"]
(*@ mutable model dom : 'a set
    mutable model value : 'a -> 'b
    mutable model hidden : 'a -> 'b sequence
    mutable model size : integer *)

(*@ function keys (h : ('a, 'b) t) : 'a set = h.dom *)
(*@ coercion *)

(*@ function bindings [@whyml "HashtblSeq.bindings"] (h : ('a, 'b) t) : ('a * 'b) sequence *)

(*@ predicate mem (h : ('a, 'b) t) (key : 'a) = Set.mem key h.dom *)

(*@ function find (h : ('a, 'b) t) (key : 'a) : 'b = h.value key *)

(*@ function length (h : ('a, 'b) t) : integer = h.size *)

val create : ?random:bool -> int -> ('a, 'b) t
(*@ h = create ?random n
    ensures h.dom = Set.empty /\ h.size = 0 *)

val clear : ('a, 'b) t -> unit
(*@ clear h
    modifies h
    ensures h.dom = Set.empty /\ h.size = 0 *)

val reset : ('a, 'b) t -> unit
(*@ reset h
    modifies h
    ensures h.dom = Set.empty /\ h.size = 0 *)

val copy : ('a, 'b) t -> ('a, 'b) t
(*@ r = copy h
    ensures r.dom = h.dom /\ r.value = h.value /\ r.hidden = h.hidden /\ r.size = h.size *)

val add : ('a, 'b) t -> 'a -> 'b -> unit
(*@ add h key x
    modifies h
    ensures h.dom = Set.add key (old h.dom)
    ensures h.value = (old h.value)[key <- x]
    ensures h.size = (old h.size) + 1
    ensures
      if Set.mem key (old h.dom)
      then h.hidden =
        (old h.hidden)[key <- Sequence.cons ((old h.value) key) ((old h.hidden) key)]
      else h.hidden = (old h.hidden) *)

val replace : ('a, 'b) t -> 'a -> 'b -> unit
(*@ replace h key x
    modifies h
    ensures h.dom = Set.add key (old h.dom)
    ensures h.value = (old h.value)[key <- x]
    ensures h.hidden = (old h.hidden)
    ensures h.size = (old h.size) + (if Set.mem key (old h.dom) then 0 else 1) *)

val remove : ('a, 'b) t -> 'a -> unit
(*@ remove h key
    modifies h
    ensures h.size = (old h.size) - (if Set.mem key (old h.dom) then 1 else 0)
    ensures
      let older = (old h.hidden) key in
      if Sequence.length older = 0
      then (h.dom = Set.remove key (old h.dom) /\
            h.value = (old h.value) /\ h.hidden = (old h.hidden))
      else (h.dom = (old h.dom) /\
            h.value = (old h.value)[key <- older[0]] /\
            h.hidden = (old h.hidden)[key <- Sequence.tl older]) *)

val mem : ('a, 'b) t -> 'a -> bool
(*@ r = mem h key
    ensures r = Set.mem key h.dom *)

val find : ('a, 'b) t -> 'a -> 'b
(*@ r = find h key
    ensures r = h.value key
    ensures Set.mem key h.dom
    raises Not_found -> not (Set.mem key h.dom) *)

val find_opt : ('a, 'b) t -> 'a -> 'b option
(*@ r = find_opt h key
    ensures r = (if Set.mem key h.dom then Some (h.value key) else None) *)

val find_all : ('a, 'b) t -> 'a -> 'b list
(*@ r = find_all h key
    ensures r = (if Set.mem key h.dom then h.value key :: List.of_seq (h.hidden key) else []) *)

val length : ('a, 'b) t -> int
(*@ r = length h
    ensures r = h.size
    ensures Set.cardinal h.dom <= r
    ensures (forall key. Sequence.length (h.hidden key) = 0) -> r = Set.cardinal h.dom *)

val iter : ('a -> 'b -> unit) -> ('a, 'b) t -> unit
(*@ iter f h
    iters
      ~permitted:(fun v -> Sequence.is_prefix v (bindings collection))
      ~complete:(fun v -> Sequence.same_length v (bindings collection)) *)

val fold : ('a -> 'b -> 'c -> 'c) -> ('a, 'b) t -> 'c -> 'c
(*@ r = fold f h init
    folds
      ~permitted:(fun v -> Sequence.is_prefix v (bindings collection))
      ~complete:(fun v -> Sequence.same_length v (bindings collection))
    with accumulator = init *)
