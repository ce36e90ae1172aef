module type STEP = sig
  val step : int -> int
  (*@ r = step x ensures r > x *)
end

module Twice (S : STEP) = struct let run x = S.step (S.step x) end
