(* "Supply" of encodings/search.md: at each rank, the containers to place against the free slots. *)
From Coq Require Import List ZArith Lia Sorted Permutation.
From Cpmp.Search.Math Require Import Sums Game.
Import ListNotations.
Local Open Scope Z_scope.

(* The containers of rank g or more that leave the stack, less the slots that it has for them. *)
Definition surplus (g : Z) (o : open) : Z := at_least g (leaving o) - reach g (level o) (room o).

(* The same for a whole position. Where it is positive, it is the shortage. *)
Definition excess (p : position) (g : Z) : Z :=
  total (surplus g) (opens p) + at_least g (buffer p) -
  total (fun r => reach g (fst r) (snd r)) (receivers p).

Lemma excess_same p q g : same p q -> excess p g = excess q g.
Proof. unfold excess. now intros (-> & -> & ->). Qed.

(* The stack with one container fewer kept, unless it is at its floor. *)
Definition dig (o : open) : option open :=
  match below o with
  | [] => None
  | next :: deeper => Some (Open (leaving o ++ [level o]) next (room o + 1) deeper)
  end.

Inductive dug : open -> Z -> open -> Prop :=
  | dug_none o : dug o 0 o
  | dug_more o once depth final :
      dig o = Some once -> dug once depth final -> dug o (depth + 1) final.

Lemma dig_Some o once : dig o = Some once ->
  leaving once = leaving o ++ [level o] /\ room once = room o + 1 /\
  below o = level once :: below once.
Proof. unfold dig. destruct (below o); now intros [= <-]. Qed.

Lemma dig_leavers o once : dig o = Some once -> leavers once = leavers o + 1.
Proof. unfold leavers. intros [-> _]%dig_Some. rewrite app_length. simpl. lia. Qed.

Lemma dig_ok o once : dig o = Some once -> open_ok o -> open_ok once /\ level o <= level once.
Proof.
  intros digs. pose proof (dig_leavers _ _ digs). unfold open_ok, leavers in *.
  apply dig_Some in digs as (_ & -> & ->). intros [[ordered first%HdRel_inv]%Sorted_inv short].
  repeat split; auto; lia.
Qed.

(* A dig frees a slot and needs one, so the stack's slots and that one move to the new level. *)
Lemma dig_surplus g o once : dig o = Some once ->
  surplus g once = surplus g o + reach g (level o) (room o + 1) - reach g (level once) (room o + 1).
Proof.
  unfold surplus. intros (-> & -> & _)%dig_Some. rewrite at_least_app. simpl. by_reach.
Qed.

Lemma dug_depth o depth final : dug o depth final -> 0 <= depth.
Proof. induction 1; lia. Qed.

Lemma dug_ok o depth final : dug o depth final -> open_ok o -> open_ok final.
Proof.
  induction 1 as [|? ? ? ? digs _ IH]; [auto|]. intros ok. now apply IH, (dig_ok _ _ digs).
Qed.

(* Digging a stack whose level is already g or more does not help. *)
Lemma dug_high g o depth final :
  dug o depth final -> open_ok o -> g <= level o -> surplus g final = surplus g o.
Proof.
  induction 1 as [|? ? ? ? digs _ IH]; [reflexivity|]. intros [ok rises]%(dig_ok _ _ digs) high.
  rewrite IH, (dig_surplus _ _ _ digs); auto; by_reach.
Qed.

(* The stack with one more leaving container on top. *)
Definition under (c : Z) (o : open) : open := Open (c :: leaving o) (level o) (room o) (below o).

Lemma dug_under c o depth final : dug o depth final -> dug (under c o) depth (under c final).
Proof.
  induction 1 as [|o once ? ? digs _ IH]; [constructor|].
  apply dug_more with (under c once); [|exact IH].
  unfold dig in *. simpl. destruct (below o); now inversion digs.
Qed.
