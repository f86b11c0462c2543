(* What rules may know: the bay with its containers numbered, the horizon, and the counters.
   Containers count from 1, stack by stack and bottom first. Stacks count from 1 too. *)
From Coq Require Import List Bool ZArith Lia ZifyBool Permutation.
From Cpmp Require Import Statement Base.Bays Sat.Counts Sat.Memo Sat.Atoms.
From Cpmp.Search.Program Require Floors.
Import ListNotations.
Local Open Scope Z_scope.

Class frame := {
  height : nat;
  start : bay;
  horizon : nat;
  size : Z;                     (* the number of containers *)
  width : Z;                    (* the number of stacks *)
  slack : Z;                    (* K *)
  home : Z -> Z;
  priority : Z -> Z;
  column : Z -> list Z;         (* the containers of a stack at the start, bottom first *)
  good : Z -> bool;
  depth : Z -> Z;
  counters : Z;                 (* how many there are *)
  members : Z -> list literal;  (* of a counter, sorted *)
  prepared : Floors.yard;       (* the bay, as the search for schedules takes it *)

  start_fits : fits height start;
  width_is : width = Z.of_nat (length start);
  home_inside c : 1 <= c <= size -> 1 <= home c <= width;
  column_is s : column s = filter (fun c => home c =? s) (up_to size);
  start_is i : stack_at start i = map priority (rev (column (Z.of_nat i + 1)));
  bad_is c : good c = false -> exists d e,
    1 <= d < e /\ e <= c /\ home d = home c /\ home e = home c /\ priority d < priority e;
  depth_is c : depth c = count (fun d => (c <=? d) && good d) (column (home c));
  slack_is : slack = Z.of_nat horizon - count (fun c => negb (good c)) (up_to size);
  members_plain counter l : In l (members counter) -> plain l = true;
  prepared_is : prepared = Floors.prepare height start;
}.

Notation containers := (up_to size).
Notation stacks := (up_to width).
Notation is_container c := (1 <= c <= size)%Z.
Notation is_stack s := (1 <= s <= width)%Z.

Section Derived.
  Context {f : frame}.

  Definition containerb (c : Z) : bool := (1 <=? c) && (c <=? size).

  (* How many containers lie below c. *)
  Definition tier (c : Z) : Z := count (fun d => d <? c) (column (home c)).

  (* Moving c, and so the good containers above it, would cost more than the slack. *)
  Definition fixed (c : Z) : bool := slack <? depth c.

  (* The containers whose priority is at least that of c. *)
  Definition large (c : Z) : list Z :=
    let g := priority c in filter (fun d => g <=? priority d) containers.

  (* The lowest good container of stack s with a priority below g. *)
  Definition blocker_of (s g : Z) : option Z :=
    find (fun d => good d && (priority d <? g)) (column s).

  Lemma in_column c s : In c (column s) <-> is_container c /\ home c = s.
  Proof. rewrite column_is, filter_In, in_up_to. lia. Qed.

  Lemma count_column p s : count p (column s) = count (fun c => (home c =? s) && p c) containers.
  Proof. now rewrite column_is, count_filter. Qed.

  Lemma blocker_of_spec s g d :
    blocker_of s g = Some d -> is_container d /\ home d = s /\ priority d < g.
  Proof. intros [inside%in_column smaller]%find_some. lia. Qed.
End Derived.

(** Making the frame of a bay *)

(* The stack and the priority of each container. *)
Fixpoint cells (s : Z) (b : bay) : list (Z * Z) :=
  match b with [] => [] | stack :: b => map (pair s) (rev stack) ++ cells (s + 1) b end.

Lemma cells_inside cell b :
  forall s, In cell (cells s b) -> s <= fst cell < s + Z.of_nat (length b).
Proof.
  induction b as [|stack b IH]; intros s; cbn [cells length]; [easy|].
  intros [(p & <- & _)%in_map_iff | later%IH]%in_app_or; cbn [fst]; lia.
Qed.

Lemma cells_of_stack t b : forall s,
  map snd (filter (fun cell => fst cell =? t) (cells s b)) =
  if s <=? t then rev (stack_at b (Z.to_nat (t - s))) else [].
Proof.
  unfold stack_at. induction b as [|stack b IH]; intros s.
  - now destruct (Z.to_nat (t - s)), (s <=? t).
  - cbn [cells]. rewrite filter_app, map_app, IH.
    assert (own : forall l : list Z,
      map snd (filter (fun cell => fst cell =? t) (map (pair s) l)) = if s =? t then l else []).
    { induction l; simpl; destruct (s =? t); simpl; congruence. }
    rewrite own. destruct (Z.eqb_spec s t), (Z.leb_spec (s + 1) t), (Z.leb_spec s t); try lia.
    + subst. rewrite Z.sub_diag. apply app_nil_r.
    + now replace (Z.to_nat (t - s)) with (S (Z.to_nat (t - (s + 1)))) by lia.
    + reflexivity.
Qed.

Lemma filter_map {A B} (p : B -> bool) (g : A -> B) l :
  filter p (map g l) = map g (filter (fun x => p (g x)) l).
Proof. induction l as [|x l IH]; simpl; [|destruct (p (g x)); simpl]; congruence. Qed.

Definition make_frame (height : nat) (b : bay) (horizon : nat) (defined : list (list literal))
  (fit : fits height b) : frame.
Proof.
  refine (
    let all := cells 1 b in
    let size := Z.of_nat (length all) in
    let width := Z.of_nat (length b) in
    let cell := memoize size (fun c => nth (Z.to_nat (c - 1)) all (0, 0)) in
    let home c := fst (recall cell c) in
    let priority c := snd (recall cell c) in
    let column := memoize width (fun s => filter (fun c => home c =? s) (up_to size)) in
    let blocks e := (1 <? e) && (home (e - 1) =? home e) && (priority (e - 1) <? priority e) in
    let good := memoize size (fun c =>
      negb (existsb (fun e => (e <=? c) && blocks e) (recall column (home c)))) in
    let depth := memoize size (fun c =>
      count (fun d => (c <=? d) && recall good d) (recall column (home c))) in
    let sorted := table_of (map (fun ls => filter plain (LiteralSort.sort ls)) defined) in
    {| height := height; start := b; horizon := horizon; size := size; width := width;
       slack := Z.of_nat horizon - count (fun c => negb (recall good c)) (up_to size);
       home := home; priority := priority;
       column := recall column; good := recall good; depth := recall depth;
       counters := Z.of_nat (length defined);
       members counter := match look_up sorted counter with Some ls => ls | None => [] end;
       prepared := Floors.prepare height b; prepared_is := eq_refl;
       start_fits := fit; width_is := eq_refl; slack_is := eq_refl |}).
  - intros c inside. unfold home, cell. rewrite recall_memoize.
    assert (In (nth (Z.to_nat (c - 1)) all (0, 0)) all) as found by (apply nth_In; lia).
    apply cells_inside in found. lia.
  - intros s. unfold column. now rewrite recall_memoize.
  - intros i. unfold column. rewrite recall_memoize, map_rev. unfold priority, home.
    rewrite <- (map_map (recall cell) snd).
    rewrite <- (filter_map (fun x => fst x =? Z.of_nat i + 1) (recall cell)).
    unfold cell. rewrite (map_ext _ _ (recall_memoize _ _)). unfold up_to, size.
    rewrite Nat2Z.id, range_nth. unfold all. rewrite cells_of_stack.
    destruct (Z.leb_spec 1 (Z.of_nat i + 1)); [|lia]. rewrite rev_involutive. f_equal. lia.
  - intros c. unfold good, column. rewrite !recall_memoize, negb_false_iff, existsb_exists.
    intros (e & [_ same]%filter_In & blocking). exists (e - 1), e. unfold blocks in blocking. lia.
  - intros c. unfold depth. now rewrite recall_memoize.
  - intros counter l. destruct (look_up sorted counter) eqn:found; [|easy].
    apply look_up_nth in found as [_ (ls & <- & _)%nth_error_In%in_map_iff].
    now intros [_ ?]%filter_In.
Defined.
