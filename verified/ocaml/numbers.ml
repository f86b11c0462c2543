(* OCaml's integers to Coq's, and back. *)
open BinNums
open Datatypes

let to_nat n =
  let rec count n sum = if n <= 0 then sum else count (n - 1) (S sum) in
  count n O

let of_nat n =
  let rec count sum = function O -> sum | S n -> count (sum + 1) n in
  count 0 n

let rec to_positive n =
  if n = 1 then Coq_xH
  else if n land 1 = 1 then Coq_xI (to_positive (n lsr 1))
  else Coq_xO (to_positive (n lsr 1))

let rec of_positive = function
  | Coq_xH -> 1
  | Coq_xO p -> 2 * of_positive p
  | Coq_xI p -> (2 * of_positive p) + 1

let to_z n = if n = 0 then Z0 else if n > 0 then Zpos (to_positive n) else Zneg (to_positive (-n))
let of_z = function Z0 -> 0 | Zpos p -> of_positive p | Zneg p -> -of_positive p
let to_n n = if n = 0 then N0 else Npos (to_positive n)
let of_n = function N0 -> 0 | Npos p -> of_positive p

(* Both ways the bits stay as they are, so a negative number is one of Sint63's. *)
let to_uint = Uint63.of_int
let of_uint = Uint63.hash
