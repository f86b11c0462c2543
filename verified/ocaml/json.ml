(* Reads JSON as Python's `json` does, but refuses a key that is given twice. *)

type t =
  | Null
  | Whole of int  (* of at most 18 digits *)
  | Text of string  (* in printable ASCII: any other code point, and \ itself, is \{hex} *)
  | Items of t list
  | Fields of (string * t) list
  | Other  (* true, false, and every other number *)

let max_depth = 1000
let max_digits = 4300

let parse name bytes =
  let points =
    try Unicode.decode bytes with Unicode.Invalid -> Folder.reject "%s is not JSON in UTF-8" name
  in
  let at = ref 0 and line = ref 1 in
  let fail why = Folder.reject "%s, line %d: %s" name !line why in
  let char_at i = if i < Array.length points then Char.chr (Int.min points.(i) 255) else '\000' in
  let one_of chars = String.contains chars (char_at !at) && (incr at; true) in
  let word text =
    let rec from i = i = String.length text || (char_at (!at + i) = text.[i] && from (i + 1)) in
    from 0 && (at := !at + String.length text; true)
  in
  let rec blanks () =
    if one_of "\n" then (incr line; blanks ()) else if one_of " \t\r" then blanks ()
  in
  let sign text = blanks (); word text in
  let expect text = if not (sign text) then fail ("expected " ^ text) in
  let since start = String.init (!at - start) (fun i -> char_at (start + i)) in
  let digits () =
    let start = !at in
    while one_of "0123456789" do () done;
    if !at = start then fail "expected a value";
    !at - start
  in
  let number () =
    let start = !at in
    ignore (word "-");
    let count = if word "0" then 1 else digits () in
    let fraction = word "." && digits () > 0 in
    let exponent = one_of "eE" && (ignore (one_of "+-"); digits () > 0) in
    if fraction || exponent then Other
    else if count > max_digits then fail "a number is absurdly long"
    else if count > 18 then Other
    else Whole (int_of_string (since start))
  in
  let hex () =
    for _ = 1 to 4 do
      if not (one_of "0123456789abcdefABCDEF") then fail "expected four hexadecimal digits"
    done;
    int_of_string ("0x" ^ since (!at - 4))
  in
  let character () =
    if word "\\u" then
      let first = hex () in
      let after = !at in
      let second = if Unicode.is_high first && word "\\u" then hex () else 0 in
      if Unicode.is_low second then Unicode.join first second else (at := after; first)
    else if word "\\" then
      match String.index_opt "\"\\/bfnrt" (char_at !at) with
      | Some i -> incr at; Char.code "\"\\/\b\012\n\r\t".[i]
      | None -> fail "an escape is unknown"
    else if char_at !at < ' ' then fail "a text is not closed, or holds a control character"
    else (incr at; points.(!at - 1))
  in
  let text () =
    let kept = Buffer.create 16 in
    while not (word "\"") do
      match character () with
      | point when point >= 32 && point < 127 && point <> 92 -> Buffer.add_uint8 kept point
      | point -> Printf.bprintf kept "\\{%x}" point
    done;
    Buffer.contents kept
  in
  let series item closing =
    let rec more items =
      let items = item () :: items in
      if sign "," then more items else (expect closing; List.rev items)
    in
    if sign closing then [] else more []
  in
  let rec value depth () =
    if depth > max_depth then fail "it is nested too deeply"
    else if sign "[" then Items (series (value (depth + 1)) "]")
    else if word "{" then
      let fields = series (field (depth + 1)) "}" in
      let keys = List.sort_uniq String.compare (List.rev_map fst fields) in
      if List.length keys < List.length fields then fail "a key is given twice" else Fields fields
    else if word "\"" then Text (text ())
    else if word "null" then Null
    else if List.exists word [ "true"; "false"; "NaN"; "Infinity"; "-Infinity" ] then Other
    else number ()
  and field depth () =
    expect "\"";
    let key = text () in
    expect ":";
    (key, value depth ())
  in
  let whole = value 0 () in
  blanks ();
  if !at < Array.length points then fail "there is more after the end" else whole
