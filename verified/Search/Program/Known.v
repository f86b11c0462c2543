(* A hash table from keys to budgets. Nothing is proved of the hash: an entry is found only if its
   key passes the caller's test, and all that is known of it is what was true when it was added. *)
From Coq Require Import ZArith Lia PArray.
From Cpmp Require Import Base.Ints.

Inductive bucket (A : Type) := NoMore | Known (hash budget : int) (key : A) (rest : bucket A).
Arguments NoMore {A}.
Arguments Known {A}.

(* An array has fewer than 2^22 places, so the buckets lie on shelves of 2^20. *)
Universe u.
Record known (A : Type) := { mask : int; shelves : array@{u} (array@{u} (bucket A)) }.
Arguments mask {A}.
Arguments shelves {A}.

Fixpoint with_shelves {A} (fuel : nat) (last places : int) (t : array@{u} (array@{u} (bucket A))) :=
  match fuel with
  | O => t
  | S fuel =>
      let t := t.[last <- make places NoMore] in
      if (last =? 0)%uint63 then t else with_shelves fuel (last - 1) places t
  end.

(* For about `size` entries, on at most 32 shelves. *)
Definition none_known {A} (size : int) : known A :=
  let mask := (((2 << (62 - head0 (size lor 1))) - 1) land 33554431)%uint63 in
  {| mask := mask;
     shelves := with_shelves 32 (mask >> 20) ((mask land 1048575) + 1)
                             (make (mask >> 20 + 1) (make 0 NoMore)) |}.

(* The low bits of the hash choose the bucket. *)
Definition shelf {A} (t : known A) (hash : int) : int := ((hash land mask t) >> 20)%uint63.
Definition slot {A} (t : known A) (hash : int) : int := (hash land mask t land 1048575)%uint63.

Fixpoint in_bucket {A} (matches : A -> bool) (hash budget : int) (entries : bucket A) : bool :=
  match entries with
  | NoMore => false
  | Known h k key rest =>
      if ((h =? hash) && (budget <=? k) && matches key)%uint63%bool then true
      else in_bucket matches hash budget rest
  end.

(* Is there a matching key with this budget or more? *)
Definition is_known {A} (matches : A -> bool) (hash budget : int) (t : known A) : bool :=
  in_bucket matches hash budget (shelves t).[shelf t hash].[slot t hash].

Definition add_known {A} (hash budget : int) (key : A) (t : known A) : known A :=
  let i := shelf t hash in
  let j := slot t hash in
  let buckets := (shelves t).[i] in
  {| mask := mask t;
     shelves := (shelves t).[i <- buckets.[j <- Known hash budget key buckets.[j]]] |}.

Fixpoint all_in {A} (P : A -> int -> Prop) (entries : bucket A) : Prop :=
  match entries with NoMore => True | Known _ k key rest => P key k /\ all_in P rest end.

Definition all_known {A} (P : A -> int -> Prop) (t : known A) : Prop :=
  forall i j, all_in P (shelves t).[i].[j].

Lemma all_after_set {A} (Q : A -> Prop) (t : array@{u} A) j item :
  (forall i, Q (get@{u} t i)) -> Q item -> forall i, Q (get@{u} (set@{u} t j item) i).
Proof.
  intros all new i. destruct (eqs j i) as [->|]; [|now rewrite get_set_other].
  destruct (i <? length t)%uint63 eqn:inside; [now rewrite get_set_same|].
  specialize (all i). rewrite get_out_of_bounds in * by now rewrite ?length_set.
  now rewrite default_set.
Qed.

Lemma with_shelves_all {A} (Q : array@{u} (bucket A) -> Prop) places fuel :
  Q (make places NoMore) -> forall last t,
  (forall i, Q t.[i]) -> forall i, Q (with_shelves fuel last places t).[i].
Proof.
  intros new. induction fuel as [|fuel IH]; intros last t all; [exact all|]. cbn [with_shelves].
  destruct (last =? 0)%uint63; [|apply IH]; now apply all_after_set.
Qed.

Lemma all_known_none {A} (P : A -> int -> Prop) size : all_known P (none_known size).
Proof.
  unfold all_known. cbn [none_known shelves].
  apply (with_shelves_all (fun buckets => forall j, all_in P buckets.[j])); intros;
    now rewrite !get_make.
Qed.

Lemma all_known_add {A} (P : A -> int -> Prop) hash budget key t :
  P key budget -> all_known P t -> all_known P (add_known hash budget key t).
Proof.
  intros new all. unfold all_known. cbn [add_known shelves].
  apply (all_after_set (fun buckets => forall j, all_in P buckets.[j])); [exact all|].
  apply all_after_set; [apply all | split; [exact new | apply all]].
Qed.

Lemma all_known_weaken {A} (P Q : A -> int -> Prop) t :
  (forall key budget, P key budget -> Q key budget) -> all_known P t -> all_known Q t.
Proof.
  intros implies all i j. specialize (all i j).
  induction (shelves t).[i].[j]; simpl in *; intuition.
Qed.

Lemma is_known_true {A} (P : A -> int -> Prop) matches hash budget t :
  all_known P t -> is_known matches hash budget t = true ->
  exists key more, matches key = true /\ (to_Z budget <= to_Z more)%Z /\ P key more.
Proof.
  intros all. unfold is_known. specialize (all (shelf t hash) (slot t hash)).
  induction (shelves t).[shelf t hash].[slot t hash] as [|h k key rest IH]; simpl in *; [discriminate|].
  destruct andb eqn:found; [intros _ | tauto].
  apply andb_prop in found as [[_ enough%leb_spec]%andb_prop matched]. now exists key, k.
Qed.
