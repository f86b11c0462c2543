(* The code points of a JSON text. As in Python, its first bytes tell UTF-8, UTF-16 and UTF-32
   apart, and lone surrogates pass. *)

exception Invalid

let is_high unit = unit land lnot 0x3ff = 0xd800
let is_low unit = unit land lnot 0x3ff = 0xdc00
let join high low = 0x10000 + ((high - 0xd800) lsl 10) + (low - 0xdc00)

(* Each decoder gives the code point at an offset, and its size in bytes. *)
let utf8 byte at =
  let rec more size least point n =
    if n = size then if point < least then raise Invalid else (point, size)
    else if byte (at + n) lsr 6 <> 2 then raise Invalid
    else more size least ((point lsl 6) + (byte (at + n) land 63)) (n + 1)
  in
  match byte at with
  | first when first < 0x80 -> (first, 1)
  | first when first < 0xc0 -> raise Invalid
  | first when first < 0xe0 -> more 2 0x80 (first - 0xc0) 1
  | first when first < 0xf0 -> more 3 0x800 (first - 0xe0) 1
  | first -> more 4 0x10000 (first - 0xf0) 1

(* [order] has the offsets of a unit's bytes, the most significant first. *)
let wide order byte at =
  let unit at = List.fold_left (fun sum n -> (sum lsl 8) + byte (at + n)) 0 order in
  let size = List.length order in
  if size = 2 && is_high (unit at) && is_low (unit (at + 2)) then
    (join (unit at) (unit (at + 2)), 4)
  else (unit at, size)

let decode text =
  let byte at = if at < String.length text then Char.code text.[at] else raise Invalid in
  let decoder =
    match (byte 0, byte 1, byte 2, byte 3) with
    | 0, 0, _, _ -> wide [ 0; 1; 2; 3 ]
    | 0xff, 0xfe, 0, 0 | _, 0, 0, 0 -> wide [ 3; 2; 1; 0 ]
    | 0xfe, 0xff, _, _ | 0, _, _, _ -> wide [ 0; 1 ]
    | 0xff, 0xfe, _, _ | _, 0, _, _ -> wide [ 1; 0 ]
    | _ -> utf8
  in
  let points = Array.make (String.length text) 0 in
  let rec fill at count =
    if at = String.length text then Array.sub points 0 count
    else
      let point, size = decoder byte at in
      if point > 0x10ffff then raise Invalid;
      points.(count) <- point;
      fill (at + size) (if at = 0 && point = 0xfeff then 0 else count + 1)
  in
  fill 0 0
