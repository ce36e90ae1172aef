let step x = print_int x; x (* here *)
