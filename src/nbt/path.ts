// Reads and changes the tags that a path leads to.
import { isDeepStrictEqual } from 'node:util'
import { RussetError } from '../codec/errors.ts'
import { printable } from '../codec/wording.ts'
import { cloneTag, elementsOf, nbt } from './build.ts'
import { formatPath, type NbtPath, type PathParts, parsePath, type Step } from './path-syntax.ts'
import { asType, atPath, elementsIn, fromPlain, type PlainValue } from './plain.ts'
import { badTag, childOf, isArrayTag, type Tag } from './tags.ts'

/** What goes where a path leads, given what is there. */
type Replace = (old: Tag | undefined) => Tag
type Key = string | number

/** Every tag that the path leads to. They are the tree's own, except the numbers of an array. */
export function getTags(root: Tag, path: NbtPath): Tag[] {
  const { rootPattern, steps } = parsePath(path)
  return follow(root, rootPattern, steps)
}

/** The one tag that the path leads to, or undefined. Throws `ambiguous-path` if there are several. */
export function getTag(root: Tag, path: NbtPath): Tag | undefined {
  const tags = getTags(root, path)
  if (tags.length > 1) throw pathError('ambiguous-path', `it leads to ${tags.length} tags`, path)
  return tags[0]
}

/** Puts a copy of `tag` wherever the path leads, making missing parents, and returns in how many places. */
export function setTag(root: Tag, path: NbtPath, tag: Tag): number {
  return replaceTags(root, path, () => cloneTag(tag))
}

/** As `setTag`, but a plain value, which takes the type of the tag that it replaces or throws `bad-tag`. */
export function setValue(root: Tag, path: NbtPath, value: PlainValue): number {
  return replaceTags(root, path, (old) => fromPlain(value, old))
}

/** Returns how many tags it removed. */
export function deleteTags(root: Tag, path: NbtPath): number {
  const { rootPattern, steps } = parsePath(path)
  const last = steps.pop()
  if (!last) throw pathError('bad-path', 'the root cannot be deleted', path)
  let count = 0
  for (const parent of follow(root, rootPattern, steps)) {
    const keys = new Set(select(parent, last).keys())
    count += keys.size
    if (parent.type === 'compound') for (const key of keys) parent.value.delete(key as string)
    else if (keys.size > 0) {
      const kept = elementsIn(parent)!.filter((_, index) => !keys.has(index))
      Object.assign(parent, refilled(parent, kept))
    }
  }
  return count
}

/** Every tag of a tree with its path, parents first. An array counts as one tag. */
export function* walkTags(root: Tag): Generator<{ path: PathParts; tag: Tag }> {
  const pending = [{ path: [] as PathParts, tag: root }]
  for (let next = pending.pop(); next; next = pending.pop()) {
    yield next
    const { path, tag } = next
    const children =
      tag.type === 'compound' ? tag.value : tag.type === 'list' ? elementsOf(tag).entries() : []
    for (const [key, child] of [...children].reverse()) pending.push({ path: [...path, key], tag: child })
  }
}

/** All or nothing: the tree is changed only once every replacement is known to fit. */
export function replaceTags(root: Tag, path: NbtPath, replace: Replace): number {
  const { rootPattern, steps } = parsePath(path)
  if (steps.length === 0) throw pathError('bad-path', 'the root cannot be replaced', path)
  const changes: (() => void)[] = []

  function plan(parent: Tag, parentPath: PathParts): number {
    const [step, next] = steps.slice(parentPath.length) as [Step, Step?]
    const found = select(parent, step)
    const newKey = found.size === 0 ? freeKey(parent, step) : undefined
    const puts = new Map<Key, Tag>()
    let count = 0
    if (next) {
      if (newKey !== undefined) puts.set(newKey, newParent(step, next))
      for (const [key, child] of [...found, ...puts]) count += plan(child, [...parentPath, key])
    } else {
      for (const key of newKey === undefined ? found.keys() : [newKey]) {
        puts.set(
          key,
          atPath([...parentPath, key], () => replace(found.get(key))),
        )
      }
      count = puts.size
    }
    if (count > 0 && puts.size > 0) changes.push(atPath(parentPath, () => prepare(parent, puts)))
    return count
  }

  const count = matches(root, rootPattern) ? plan(root, []) : 0
  if (count === 0) throw pathError('no-such-tag', 'it leads nowhere', path)
  for (const change of changes) change()
  return count
}

export function pathError(code: string, reason: string, path: NbtPath): RussetError {
  const place = typeof path === 'string' ? printable(path) : formatPath(path)
  return new RussetError(code, reason, { place: place || undefined })
}

function follow(root: Tag, rootPattern: Tag | undefined, steps: Step[]): Tag[] {
  let tags = matches(root, rootPattern) ? [root] : []
  for (const step of steps) tags = tags.flatMap((tag) => [...select(tag, step).values()])
  return tags
}

function select(parent: Tag, { at, pattern }: Step): Map<Key, Tag> {
  if (at === undefined)
    return new Map([...(elementsIn(parent) ?? []).entries()].filter(([, tag]) => matches(tag, pattern)))
  const elements = typeof at === 'number' ? (elementsIn(parent) ?? []) : []
  const key = typeof at === 'number' && at < 0 ? elements.length + at : at
  const child = typeof key === 'string' ? childOf(parent, key) : elements[key]
  return new Map(child && matches(child, pattern) ? [[key, child]] : [])
}

/** As the game compares: a compound may have more keys than the pattern, and a list more elements, in any order. */
function matches(tag: Tag | undefined, pattern: Tag | undefined): boolean {
  if (pattern === undefined) return true
  if (tag?.type === 'compound' && pattern.type === 'compound') {
    return [...pattern.value].every(([name, wanted]) => matches(tag.value.get(name), wanted))
  }
  if (tag?.type === 'list' && pattern.type === 'list') {
    const [elements, wanted] = [elementsOf(tag), elementsOf(pattern)]
    if (wanted.length === 0 || wanted.length > elements.length) return wanted.length === elements.length
    return wanted.every((one) => elements.some((element) => matches(element, one)))
  }
  return tag?.type === pattern.type && isDeepStrictEqual(tag.value, pattern.value)
}

/** Where a step that found nothing may add a tag. An index never does. */
function freeKey(parent: Tag, { at, pattern }: Step): Key | undefined {
  if (typeof at === 'string') return parent.type === 'compound' && !parent.value.has(at) ? at : undefined
  if (at !== undefined) return undefined
  return parent.type === 'list' || (isArrayTag(parent) && !pattern) ? parent.value.length : undefined
}

function newParent({ pattern }: Step, next: Step): Tag {
  return pattern ? cloneTag(pattern) : typeof next.at === 'string' ? nbt.compound() : nbt.list()
}

/** Checks that the tags fit into their parent, and returns what puts them there. */
function prepare(parent: Tag, puts: Map<Key, Tag>): () => void {
  if (parent.type === 'compound') {
    return () => {
      for (const [key, tag] of puts) parent.value.set(key as string, tag)
    }
  }
  const elements = [...elementsIn(parent)!]
  for (const [index, tag] of puts) elements[index as number] = tag
  const changed = refilled(parent, elements)
  return () => Object.assign(parent, changed)
}

function refilled(parent: Tag, elements: Tag[]): Tag {
  if (parent.type !== 'list') return asType(nbt.list(elements), parent.type)
  // A list that became mixed by a slip, such as an int in `Pos`, would be of no use to the game.
  const stranger = elements.find(({ type }) => type !== elements[0]!.type)
  if (stranger && elementsOf(parent) === parent.value) {
    throw badTag(`the list would hold both ${elements[0]!.type} and ${stranger.type}`)
  }
  return nbt.list(elements, parent.elementType)
}
