// The moves that a planner makes, whether by dragging, by keys or in the dialog, and the undoing of the last one.

import { cardOf, inTurn, peopleOf, personAt, send, showDay, week } from "./week-board.js";

let reverseMove = null;

// Call it inside `inTurn`. Returns the reason if the move is refused.
export async function move(card, change, person = "") {
  const { order, version, day } = card.dataset;
  // Someone who is working down the backlog keeps their place in it.
  const isFollowed = card.closest("td") && change.day;
  card.classList.add("is-moving");
  const refusal = await send({ order, version, ...change }).finally(() => card.classList.remove("is-moving"));
  if (refusal) return refusal;
  const moved = cardOf(order, person);
  reverseMove = { order, day, people: peopleOf(card), version: moved?.dataset.version ?? "" };
  // A day that has passed cannot be planned again.
  if (day && day < week.dataset.today) week.querySelector("[data-undo]").remove();
  showDay(change.day);
  moved?.focus({ preventScroll: !isFollowed });
  return undefined;
}

// Moving one person's card of a shared job changes that person alone. The day is the whole team's.
export function moveToCell(card, cell) {
  const [from, to, team] = [personAt(card), personAt(cell), peopleOf(card)];
  const others = from ? team.filter((person) => person !== from) : team.includes(to) ? team : [];
  return move(card, { day: cell.dataset.column, people: to ? [...new Set([...others, to])] : [] }, to);
}

// Work that has begun keeps its people.
export const moveToBacklog = (card) => move(card, { day: "", people: "started" in card.dataset ? peopleOf(card) : [] });

export const undo = () =>
  inTurn(async () => {
    await send(reverseMove);
    week.querySelector("[data-undo]")?.remove();
    cardOf(reverseMove.order)?.focus({ preventScroll: true });
  });

// The board may have been swapped by the time that a move has its turn.
export function withCard(card, act) {
  const [order, person] = [card.dataset.order, personAt(card)];
  return inTurn(() => act(cardOf(order, person) ?? card));
}
