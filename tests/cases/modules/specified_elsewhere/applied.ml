module T = Steps.Twice (struct let step x = print_int x; x end) (* here *)
