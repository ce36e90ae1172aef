let create n = Theory.next n
(*@ r = create n
    requires Theory.is n
    ensures r <> Theory.Tuple2 n *)
