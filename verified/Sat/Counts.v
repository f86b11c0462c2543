(* Ranges of integers, and counting the members of a list that pass a test. *)
From Coq Require Import List Bool ZArith Lia ZifyBool Permutation Sorted.
Import ListNotations.
Local Open Scope Z_scope.

Fixpoint range (from : Z) (n : nat) : list Z :=
  match n with O => [] | S n => from :: range (from + 1) n end.

(* 1, 2, ..., n *)
Definition up_to (n : Z) : list Z := range 1 (Z.to_nat n).

Lemma in_range x n : forall from, In x (range from n) <-> from <= x < from + Z.of_nat n.
Proof. induction n as [|n IH]; intros from; cbn [range In]; [|rewrite IH]; lia. Qed.

Lemma in_up_to x n : In x (up_to n) <-> 1 <= x <= n.
Proof. unfold up_to. rewrite in_range. lia. Qed.

Lemma range_NoDup n : forall from, NoDup (range from n).
Proof. induction n; constructor; [rewrite in_range; lia | auto]. Qed.

Lemma range_sorted n : forall from, StronglySorted Z.lt (range from n).
Proof.
  induction n; constructor; [auto|]. apply Forall_forall. intros x. rewrite in_range. lia.
Qed.

Lemma range_length n : forall from, length (range from n) = n.
Proof. induction n; simpl; auto. Qed.

Lemma range_nth {A} (l : list A) d : forall from,
  map (fun x => nth (Z.to_nat (x - from)) l d) (range from (length l)) = l.
Proof.
  induction l as [|a l IH]; intros from; [reflexivity|]. cbn [length range map].
  rewrite Z.sub_diag. f_equal. rewrite <- (IH (from + 1)) at 2. apply map_ext_in.
  intros x inside%in_range.
  now replace (Z.to_nat (x - from)) with (S (Z.to_nat (x - (from + 1)))) by lia.
Qed.

Lemma nth_error_range {A} (f : Z -> A) x n : forall from i,
  nth_error (map f (range from n)) i = Some x -> x = f (from + Z.of_nat i).
Proof.
  induction n as [|n IH]; intros from [|i]; try discriminate; [intros [= <-] | intros ->%IH];
    f_equal; lia.
Qed.

Section Count.
  Context {A : Type}.
  Implicit Types (p q : A -> bool) (l : list A).

  Fixpoint sum (f : A -> Z) l : Z := match l with [] => 0 | x :: l => f x + sum f l end.

  Definition count p l : Z := sum (fun x => Z.b2z (p x)) l.

  Lemma count_cons p x l : count p (x :: l) = Z.b2z (p x) + count p l.
  Proof. reflexivity. Qed.

  Lemma sum_le f g l : (forall x, In x l -> f x <= g x) -> sum f l <= sum g l.
  Proof. induction l as [|x l IH]; simpl; intros le; [lia|]. apply Z.add_le_mono; auto. Qed.

  Lemma sum_ext f g l : (forall x, In x l -> f x = g x) -> sum f l = sum g l.
  Proof. induction l as [|x l IH]; simpl; intros same; [|f_equal]; auto. Qed.

  Lemma sum_add f g l : sum (fun x => f x + g x) l = sum f l + sum g l.
  Proof. induction l; simpl; lia. Qed.

  Lemma sum_constant k l : sum (fun _ => k) l = Z.of_nat (length l) * k.
  Proof. induction l; cbn [sum length]; lia. Qed.

  Lemma sum_app f l m : sum f (l ++ m) = sum f l + sum f m.
  Proof. induction l; simpl; lia. Qed.

  Lemma count_app p l m : count p (l ++ m) = count p l + count p m.
  Proof. apply sum_app. Qed.

  Lemma count_le p q l : (forall x, In x l -> p x = true -> q x = true) -> count p l <= count q l.
  Proof.
    intros implies. apply sum_le. intros x inside. specialize (implies x inside). lia.
  Qed.

  Lemma count_ext p q l : (forall x, In x l -> p x = q x) -> count p l = count q l.
  Proof. intros same. apply sum_ext. now intros x ->%same. Qed.

  Lemma count_none p l : (forall x, In x l -> p x = false) -> count p l = 0.
  Proof.
    intros none. rewrite (count_ext p (fun _ => false) l none). unfold count.
    rewrite sum_constant. simpl. lia.
  Qed.

  Lemma count_nonneg p l : 0 <= count p l.
  Proof. rewrite <- (count_none (fun _ => false) l) by reflexivity. now apply count_le. Qed.

  Lemma count_some p l x : In x l -> p x = true -> 1 <= count p l.
  Proof.
    intros (a & b & ->)%in_split yes. rewrite count_app, count_cons.
    pose proof (count_nonneg p a). pose proof (count_nonneg p b). lia.
  Qed.

  Lemma count_split p q l :
    count p l = count (fun x => p x && q x) l + count (fun x => p x && negb (q x)) l.
  Proof.
    unfold count. rewrite <- sum_add. apply sum_ext. intros x _. now destruct (p x), (q x).
  Qed.

  Lemma count_filter p q l : count p (filter q l) = count (fun x => q x && p x) l.
  Proof.
    induction l as [|x l IH]; [reflexivity|]. rewrite count_cons. cbn [filter].
    destruct (q x); rewrite ?count_cons, IH; reflexivity.
  Qed.

  Lemma count_length p l : count p l = Z.of_nat (length (filter p l)).
  Proof.
    induction l as [|x l IH]; [reflexivity|]. rewrite count_cons. cbn [filter].
    destruct (p x); cbn [length]; lia.
  Qed.

  Lemma count_permutation p l m : Permutation l m -> count p l = count p m.
  Proof. induction 1; rewrite ?count_cons; lia. Qed.

  Lemma count_repeat p x n : count p (repeat x n) = if p x then Z.of_nat n else 0.
  Proof.
    induction n as [|n IH]; cbn [repeat]; [now destruct (p x)|].
    rewrite count_cons, IH. destruct (p x); lia.
  Qed.
End Count.

Lemma count_map {A B} p (f : A -> B) l : count p (map f l) = count (fun x => p (f x)) l.
Proof. induction l as [|x l IH]; cbn [map]; now rewrite ?count_cons, ?IH. Qed.

Lemma count_flat_map {A B} p (f : A -> list B) l :
  count p (flat_map f l) = sum (fun x => count p (f x)) l.
Proof. induction l as [|x l IH]; cbn [flat_map sum]; now rewrite ?count_app, ?IH. Qed.

Lemma count_one x n : 1 <= x <= n -> count (Z.eqb x) (up_to n) = 1.
Proof.
  intros inside%in_up_to. pose proof (range_NoDup (Z.to_nat n) 1) as once. fold (up_to n) in once.
  apply in_split in inside as (a & b & parts). rewrite parts in *. apply NoDup_remove_2 in once.
  rewrite count_app, count_cons, Z.add_shuffle3, <- count_app, count_none; [lia|].
  intros y inside. apply Z.eqb_neq. now intros ->.
Qed.

(* Two tests that differ at most on x. *)
Lemma count_change p q x n : 1 <= x <= n -> (forall y, x <> y -> q y = p y) ->
  count q (up_to n) = count p (up_to n) + Z.b2z (q x) - Z.b2z (p x).
Proof.
  intros inside same.
  assert (single : forall r, count (fun y => r y && (x =? y)) (up_to n) = Z.b2z (r x)).
  { intros r. rewrite (count_ext _ (fun y => r x && (x =? y))).
    - destruct (r x); [now apply count_one | now apply count_none].
    - intros y _. destruct (Z.eqb_spec x y) as [->|]; lia. }
  rewrite (count_split q (Z.eqb x)), (count_split p (Z.eqb x)), !single.
  rewrite (count_ext _ (fun y => p y && negb (x =? y))); [lia|].
  intros y _. specialize (same y). lia.
Qed.

(* Counting in groups, numbered from 1 to n. *)
Lemma count_groups {A} p (group : A -> Z) n l :
  (forall x, In x l -> 1 <= group x <= n) ->
  count p l = sum (fun s => count (fun x => p x && (group x =? s)) l) (up_to n).
Proof.
  induction l as [|x l IH]; intros inside.
  - unfold count. cbn [sum]. rewrite sum_constant. lia.
  - unfold count. cbn [sum]. rewrite sum_add. f_equal; [|apply IH; auto with datatypes].
    symmetry. destruct (p x); [apply count_one; auto with datatypes | now apply count_none].
Qed.

Lemma count_at_most k n : 0 <= k -> count (fun j => j <=? k) (up_to n) <= k.
Proof.
  intros. rewrite count_length.
  enough (length (filter (fun j => j <=? k)%Z (up_to n)) <= length (up_to k))%nat as le.
  { unfold up_to at 2 in le. rewrite range_length in le. lia. }
  apply NoDup_incl_length; [apply NoDup_filter, range_NoDup|].
  intros j. rewrite filter_In, !in_up_to. lia.
Qed.
