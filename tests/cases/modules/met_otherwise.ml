(* expect: proved *)
module Counter : sig
  type t
  (*@ mutable model value : integer *)

  exception Missing

  val tick : t -> unit
  (*@ tick c modifies c ensures c.value = old c.value + 1 *)

  val fail : unit -> int
  (*@ r = fail () raises Missing ensures false *)

  val same : int -> int
  (*@ r = same x ensures r = x *)

  val step : int

  val advance : int -> int
  (*@ r = advance x ensures r = x + step *)

  val show : int -> unit
  (*@ show x trusted *)
end = struct
  type t = int ref
  exception Missing = Not_found
  let tick = incr
  let fail () = raise Not_found
  external same : int -> int = "%identity"
  let step = 3
  let advance x = x + step
  let show x = print_int x
end

let caught () = try Counter.fail () with Not_found -> Counter.same 1
(*@ r = caught () ensures r = 1 *)
