(* expect: unproved no_start no_progress no_witness *)
module Make (S : sig
  val upto : (int -> unit) -> int -> int -> unit
  (*@ upto f bounds
      requires fst bounds <= snd bounds
      iters ~permitted:(fun v -> length v <= snd bounds - fst bounds /\ forall i. 0 <= i < length v -> v[i] = fst bounds + i)
            ~complete:(fun v -> length v = snd bounds - fst bounds) *)

  val big : (int -> unit) -> int -> unit
  (*@ big f n
      iters ~permitted:(fun v -> length v <= 3 /\ forall x. mem x v -> x > n) ~complete:(fun v -> length v = 3)
            ~next:(fun _ -> n + 1) *)

  val no_start : (int -> unit) -> int -> unit
  (*@ no_start f n
      iters ~permitted:(fun v -> length v = 1) ~complete:(fun v -> length v = 1) *)

  val no_progress : (int -> unit) -> int -> unit
  (*@ no_progress f n
      iters ~permitted:(fun v -> length v <= 1) ~complete:(fun v -> length v = 2) *)

  val no_witness : (int -> unit) -> int -> unit
  (*@ no_witness f n
      iters ~permitted:(fun v -> length v <= 3 /\ forall x. mem x v -> x > n) ~complete:(fun v -> length v = 3)
            ~next:(fun _ -> n) *)
end) =
struct
  let last n =
    let r = ref (-1) in
    S.upto (fun i -> r := i) 0 n (*@ iters ~inv:(fun v -> !r = length v - 1) *);
    !r
  (*@ requires n >= 0
      ensures result = n - 1 *)
end
