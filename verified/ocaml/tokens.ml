(* Streams the words of a text proof: whole numbers, and the letter d. *)

type t = {
  name : string;
  channel : in_channel;
  buffer : Bytes.t;
  mutable at : int;
  mutable stop : int;
  mutable line : int;
}

let with_file folder name use =
  Folder.with_file folder name (fun channel ->
      use { name; channel; buffer = Bytes.create 65536; at = 0; stop = 0; line = 1 })

let fail file why = Folder.reject "%s, line %d: %s" file.name file.line why

let refill file =
  file.at <- 0;
  file.stop <- input file.channel file.buffer 0 (Bytes.length file.buffer);
  if file.stop = 0 then -1 else Bytes.get_uint8 file.buffer 0

(* The next byte, or -1 at the end. *)
let[@inline] peek file =
  if file.at < file.stop then Bytes.get_uint8 file.buffer file.at else refill file

let rec at_end file =
  match peek file with
  | (32 | 10 | 13 | 9) as blank ->
      if blank = 10 then file.line <- file.line + 1;
      file.at <- file.at + 1;
      at_end file
  | byte -> byte < 0

let take file letter = peek file = Char.code letter && (file.at <- file.at + 1; true)

(* Takes the next word if it is the d that starts a deletion. *)
let deletion file = (not (at_end file)) && take file 'd'

(* The place is in [at] meanwhile: storing it for each digit slows a large proof by a tenth. *)
let rec digits file at count value =
  let byte = if at < file.stop then Bytes.get_uint8 file.buffer at else -1 in
  if byte >= 48 && byte <= 57 && count < 10 then
    digits file (at + 1) (count + 1) ((10 * value) + byte - 48)
  else if byte < 0 && refill file >= 0 then digits file 0 count value
  else if count = 0 || byte > 32 then fail file "expected a whole number of at most 10 digits"
  else (file.at <- at; value)

let number file =
  if at_end file then fail file "the proof is cut short";
  if take file '-' then -digits file file.at 0 0 else digits file file.at 0 0
