let include_ is = is + 1
(*@ r = include_ is
    ensures r > is *)
