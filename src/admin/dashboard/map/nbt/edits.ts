// Edits that wait to be saved. Each names a place in the chunk as it was read, and none lies inside another.
import type { NbtEdit } from '../../../map-contract.ts'

export type Place = Pick<NbtEdit, 'store' | 'path'>

export function isWithin(inner: Place, outer: Place): boolean {
  return inner.store === outer.store && outer.path.every((step, index) => inner.path[index] === step)
}

export function isAt(edit: Place, place: Place): boolean {
  return edit.path.length === place.path.length && isWithin(edit, place)
}

export function additionsTo(edits: NbtEdit[], parent: Place): NbtEdit[] {
  return edits.filter(
    (edit) => !edit.was && edit.path.length === parent.path.length + 1 && isWithin(edit, parent),
  )
}

export function withEdit(edits: NbtEdit[], edit: NbtEdit): NbtEdit[] {
  return [...edits.filter((other) => !isWithin(other, edit)), edit]
}

/** Items that were added to a list after the one that is taken back move up. */
export function withoutEdit(edits: NbtEdit[], edit: NbtEdit): NbtEdit[] {
  const parent = { store: edit.store, path: edit.path.slice(0, -1) }
  const siblings = !edit.was && typeof edit.path.at(-1) === 'number' ? additionsTo(edits, parent) : []
  const later = siblings.filter((other) => indexOf(other) > indexOf(edit))
  return edits
    .filter((other) => other !== edit)
    .map((other) =>
      later.includes(other) ? { ...other, path: [...parent.path, indexOf(other) - 1] } : other,
    )
}

/** Removals shift a list's items, so they come last: the deepest first, and from the end of each list. */
export function inSafeOrder(edits: NbtEdit[]): NbtEdit[] {
  const removals = edits.filter(({ value }) => value === null)
  removals.sort((a, b) => b.path.length - a.path.length || indexOf(b) - indexOf(a))
  return [...edits.filter(({ value }) => value !== null), ...removals]
}

function indexOf({ path }: Place): number {
  const last = path.at(-1)
  return typeof last === 'number' ? last : -1
}
