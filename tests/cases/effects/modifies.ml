(* expect: unproved forgets_a_write *)
module Make (S : sig
  type t
  (*@ mutable model count : integer
      mutable model limit : integer *)

  val tick : t -> unit
  (*@ tick s
      modifies s.count
      ensures s.count = old s.count + 1 *)

  val anything : t -> unit
end) =
struct
  let keeps_the_limit s = S.tick s
  (*@ keeps_the_limit s ensures s.limit = old s.limit *)

  let forgets_a_write s = S.anything s
  (*@ forgets_a_write s ensures s.limit = old s.limit *)
end

type buffers = { input : int array; output : int array }

let write_one b = b.output.(0) <- 1
(*@ write_one b
    requires Array.length b.output > 0
    modifies b.output *)

let keeps_the_other b = write_one b
(*@ keeps_the_other b
    requires Array.length b.output > 0
    ensures b.input = old b.input *)
