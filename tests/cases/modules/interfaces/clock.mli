val now : unit -> int
(*@ r = now ()
    ensures r >= 0 *)
