let double x = 2 * x
let half x = x / 2
(*@ ensures 2 * result <= abs x *)
