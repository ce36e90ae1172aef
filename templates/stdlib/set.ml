(* OCaml's [Set.Make]. *)

(* A total order under which only equal values compare equal. *)
module type OrderedType = sig
  type t

  val compare : t -> t -> int [@@logic]

  (*@ axiom compare_zero : forall x y : t. compare x y = 0 <-> x = y *)

  (*@ axiom compare_opposite : forall x y : t. compare x y < 0 <-> compare y x > 0 *)

  (*@ axiom compare_transitive : forall x y z : t.
        compare x y < 0 -> compare y z < 0 -> compare x z < 0 *)
end

module Make (Ord : OrderedType) : sig
  type elt = Ord.t

  type t
  (*@ model elts : elt set *)

  (* [v] holds the least elements of [s], in increasing order. *)
  (*@ predicate ascends (v : elt sequence) (s : elt set) =
        Order.increasing (fun x y -> Ord.compare x y) v /\
        (forall x y. Sequence.mem x v -> Set.mem y s -> not (Sequence.mem y v) ->
          Ord.compare x y < 0) *)

  (*@ function successor (v : elt sequence) (s : elt set) : elt =
        Set.least (fun x y -> Ord.compare x y) (Set.diff s v) *)

  (*@ predicate is_min (x : elt) (s : elt set) =
        Set.mem x s /\ forall y. Set.mem y s -> Ord.compare x y <= 0 *)

  (*@ predicate is_max (x : elt) (s : elt set) =
        Set.mem x s /\ forall y. Set.mem y s -> Ord.compare y x <= 0 *)

  val empty : t
  (*@ r = empty
      ensures r.elts = Set.empty *)

  val is_empty : t -> bool
  (*@ r = is_empty s
      ensures r = (s.elts = Set.empty) *)

  val mem : elt -> t -> bool
  (*@ r = mem x s
      ensures r = Set.mem x s.elts *)

  val add : elt -> t -> t
  (*@ r = add x s
      ensures r.elts = Set.add x s.elts *)

  val singleton : elt -> t
  (*@ r = singleton x
      ensures r.elts = Set.singleton x *)

  val remove : elt -> t -> t
  (*@ r = remove x s
      ensures r.elts = Set.remove x s.elts *)

  val union : t -> t -> t
  (*@ r = union a b
      ensures r.elts = Set.union a.elts b.elts *)

  val inter : t -> t -> t
  (*@ r = inter a b
      ensures r.elts = Set.inter a.elts b.elts *)

  val diff : t -> t -> t
  (*@ r = diff a b
      ensures r.elts = Set.diff a.elts b.elts *)

  val disjoint : t -> t -> bool
  (*@ r = disjoint a b
      ensures r <-> Set.disjoint a.elts b.elts *)

  val subset : t -> t -> bool
  (*@ r = subset a b
      ensures r = Set.subset a.elts b.elts *)

  val equal : t -> t -> bool
  (*@ r = equal a b
      ensures r = (a.elts = b.elts) *)

  val compare : t -> t -> int
  (*@ r = compare a b
      ensures r = 0 <-> a.elts = b.elts *)

  val cardinal : t -> int
  (*@ r = cardinal s
      ensures r = Set.cardinal s.elts *)

  val elements : t -> elt list
  (*@ r = elements s
      ensures Set.of_list r = s.elts /\ Sequence.distinct r
      ensures Order.increasing (fun x y -> Ord.compare x y) r *)

  val of_list : elt list -> t
  (*@ r = of_list l
      ensures r.elts = Set.of_list l *)

  val min_elt : t -> elt
  (*@ r = min_elt s
      ensures is_min r s.elts
      raises Not_found -> s.elts = Set.empty *)

  val min_elt_opt : t -> elt option
  (*@ r = min_elt_opt s
      ensures match r with None -> s.elts = Set.empty | Some x -> is_min x s.elts *)

  val max_elt : t -> elt
  (*@ r = max_elt s
      ensures is_max r s.elts
      raises Not_found -> s.elts = Set.empty *)

  val max_elt_opt : t -> elt option
  (*@ r = max_elt_opt s
      ensures match r with None -> s.elts = Set.empty | Some x -> is_max x s.elts *)

  val choose : t -> elt
  (*@ r = choose s
      ensures Set.mem r s.elts
      raises Not_found -> s.elts = Set.empty *)

  val choose_opt : t -> elt option
  (*@ r = choose_opt s
      ensures match r with None -> s.elts = Set.empty | Some x -> Set.mem x s.elts *)

  val find : elt -> t -> elt
  (*@ r = find x s
      ensures r = x
      ensures Set.mem x s.elts
      raises Not_found -> not (Set.mem x s.elts) *)

  val find_opt : elt -> t -> elt option
  (*@ r = find_opt x s
      ensures r = (if Set.mem x s.elts then Some x else None) *)

  val split : elt -> t -> t * bool * t
  (*@ below, present, above = split x s
      ensures present <-> Set.mem x s.elts
      ensures forall y. Set.mem y below.elts <-> Set.mem y s.elts /\ Ord.compare y x < 0
      ensures forall y. Set.mem y above.elts <-> Set.mem y s.elts /\ Ord.compare y x > 0 *)

  val partition : (elt -> bool) -> t -> t * t
  (*@ yes, no = partition p s
      ensures yes.elts = Set.filter p s.elts
      ensures no.elts = Set.diff s.elts yes.elts *)

  (* Iterators in increasing order *)

  val iter : (elt -> unit) -> t -> unit
  (*@ iter f s
      iters
        ~permitted:(fun v -> Set.is_part v collection.elts /\ ascends v collection.elts)
        ~complete:(fun v -> Set.of_seq v = collection.elts)
        ~next:(fun v -> successor v collection.elts) *)

  val fold : (elt -> 'a -> 'a) -> t -> 'a -> 'a
  (*@ r = fold f s init
      folds
        ~permitted:(fun v -> Set.is_part v collection.elts /\ ascends v collection.elts)
        ~complete:(fun v -> Set.of_seq v = collection.elts)
        ~next:(fun v -> successor v collection.elts)
      with accumulator = init *)

  val map : (elt -> elt) -> t -> t
  (*@ r = map f s
      maps
        ~permitted:(fun v -> Set.is_part v collection.elts /\ ascends v collection.elts)
        ~complete:(fun v -> Set.of_seq v = collection.elts)
        ~next:(fun v -> successor v collection.elts)
      ensures r.elts = Set.of_seq accumulated *)

  (* Iterators in an order that the manual leaves open *)

  val filter : (elt -> bool) -> t -> t
  (*@ r = filter p s
      filters
        ~permitted:(fun v -> Set.is_part v collection.elts)
        ~complete:(fun v -> Set.of_seq v = collection.elts)
      ensures r.elts = Set.of_seq accumulated *)

  val filter_map : (elt -> elt option) -> t -> t
  (*@ r = filter_map f s
      filters
        ~permitted:(fun v -> Set.is_part v collection.elts)
        ~complete:(fun v -> Set.of_seq v = collection.elts)
      ensures r.elts = Set.of_seq accumulated *)

  val for_all : (elt -> bool) -> t -> bool
  (*@ r = for_all p s
      iters ~stop:false
        ~permitted:(fun v -> Set.is_part v collection.elts)
        ~complete:(fun v -> Set.of_seq v = collection.elts) *)

  val exists : (elt -> bool) -> t -> bool
  (*@ r = exists p s
      iters ~stop:true
        ~permitted:(fun v -> Set.is_part v collection.elts)
        ~complete:(fun v -> Set.of_seq v = collection.elts) *)
end
