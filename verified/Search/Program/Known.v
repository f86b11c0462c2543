(* A hash table from keys to budgets. Nothing is proved of the hash: an entry is found only if its
   key passes the caller's test, and all that is known of it is what was true when it was added. *)
From Coq Require Import ZArith Lia PArray.
From Cpmp Require Import Base.Ints.

Inductive bucket (A : Type) := NoMore | Known (hash budget : int) (key : A) (rest : bucket A).
Arguments NoMore {A}.
Arguments Known {A}.

Record known (A : Type) := { mask : int; buckets : array (bucket A) }.
Arguments mask {A}.
Arguments buckets {A}.

(* For about `size` entries. The largest array has just under 2^22 places. *)
Definition none_known {A} (size : int) : known A :=
  let mask := (if 2097152 <=? size then 4194303 else (2 << (62 - head0 (size lor 1))) - 1)%uint63 in
  {| mask := mask; buckets := make (mask + 1) NoMore |}.

(* The low bits of the hash choose the bucket. *)
Definition slot {A} (t : known A) (hash : int) : int :=
  let at_mask := (hash land mask t)%uint63 in
  if (at_mask =? 4194303)%uint63 then 0%uint63 else at_mask.

Fixpoint in_bucket {A} (matches : A -> bool) (hash budget : int) (entries : bucket A) : bool :=
  match entries with
  | NoMore => false
  | Known h k key rest =>
      if ((h =? hash) && (budget <=? k) && matches key)%uint63%bool then true
      else in_bucket matches hash budget rest
  end.

(* Is there a matching key with this budget or more? *)
Definition is_known {A} (matches : A -> bool) (hash budget : int) (t : known A) : bool :=
  in_bucket matches hash budget (buckets t).[slot t hash].

Definition add_known {A} (hash budget : int) (key : A) (t : known A) : known A :=
  let i := slot t hash in
  {| mask := mask t; buckets := (buckets t).[i <- Known hash budget key (buckets t).[i]] |}.

Fixpoint all_in {A} (P : A -> int -> Prop) (entries : bucket A) : Prop :=
  match entries with NoMore => True | Known _ k key rest => P key k /\ all_in P rest end.

Definition all_known {A} (P : A -> int -> Prop) (t : known A) : Prop :=
  forall i, all_in P (buckets t).[i].

Lemma all_known_none {A} (P : A -> int -> Prop) size : all_known P (none_known size).
Proof. intros i. cbn [none_known buckets]. now rewrite get_make. Qed.

Lemma all_known_add {A} (P : A -> int -> Prop) hash budget key t :
  P key budget -> all_known P t -> all_known P (add_known hash budget key t).
Proof.
  intros new all i. cbn [add_known buckets]. generalize (slot t hash). intros j.
  destruct (eqs j i) as [->|]; [|now rewrite get_set_other].
  destruct (i <? length (buckets t))%uint63 eqn:inside.
  - rewrite get_set_same by assumption. now split.
  - specialize (all i). rewrite get_out_of_bounds in * by now rewrite ?length_set.
    now rewrite default_set.
Qed.

Lemma all_known_weaken {A} (P Q : A -> int -> Prop) t :
  (forall key budget, P key budget -> Q key budget) -> all_known P t -> all_known Q t.
Proof.
  intros implies all i. specialize (all i). induction (buckets t).[i]; simpl in *; intuition.
Qed.

Lemma is_known_true {A} (P : A -> int -> Prop) matches hash budget t :
  all_known P t -> is_known matches hash budget t = true ->
  exists key more, matches key = true /\ (to_Z budget <= to_Z more)%Z /\ P key more.
Proof.
  intros all. unfold is_known. specialize (all (slot t hash)).
  induction (buckets t).[slot t hash] as [|h k key rest IH]; simpl in *; [discriminate|].
  destruct andb eqn:found; [intros _ | tauto].
  apply andb_prop in found as [[_ enough%leb_spec]%andb_prop matched]. now exists key, k.
Qed.
