(* Reads search.bin. The checker takes its bytes as they are. *)

let read folder : Exhaustion.search_proof =
  let bytes = Folder.read_file folder "search.bin" (256 lsl 20) in
  {
    tree_size = Numbers.to_uint (String.length bytes);
    tree_byte = (fun place -> Numbers.to_uint (Char.code bytes.[Numbers.of_uint place]));
  }
