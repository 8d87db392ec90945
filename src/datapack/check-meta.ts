import {
  describeRange,
  FIRST_WITH_MINOR,
  FIRST_WITH_OVERLAYS,
  type FormatRange,
  intersection,
} from './formats.ts'
import type { JsonObject } from './json.ts'
import {
  type Meta,
  newRange,
  OLDEST_IN_A_RANGE,
  oldRange,
  overlayEntries,
  overlayRange,
  packRange,
} from './meta.ts'
import { META } from './names.ts'
import { error, type Problem, warning } from './problem.ts'

/** What the versions that read the formats of `target` would object to in `pack.mcmeta`. */
export function* checkMeta(meta: Meta, target: FormatRange): Generator<Problem> {
  const declared = packRange(meta)
  if (!intersection(declared, target)) {
    const message = `the pack is for ${describeRange(declared)}, not for ${describeRange(target)}`
    yield warning('other-version', META, message)
  }
  for (const fault of packFaults(meta.pack, declared, target)) yield error('bad-mcmeta', META, fault)
  yield* checkOverlays(meta, target)
}

function* packFaults(pack: JsonObject, declared: FormatRange, target: FormatRange): Generator<string> {
  if (pack.description === undefined) yield 'it needs a "description"'
  const main = oldRange(pack, 'pack_format')
  const isOld = declared.min[0] < FIRST_WITH_MINOR
  if (!main && (isOld || target.min[0] < FIRST_WITH_MINOR)) yield 'it needs "pack_format" before 1.21.9'
  if (main && !intersection(main, declared)) yield '"pack_format" is not among the supported formats'
  if (target.max[0] < FIRST_WITH_MINOR) return
  if (main && main.min[0] < OLDEST_IN_A_RANGE && pack.supported_formats !== undefined) {
    yield `from 1.21.9, "pack_format" beside "supported_formats" must be at least ${OLDEST_IN_A_RANGE}`
  }
  yield* rangeFaults(pack, 'the pack', 'supported_formats', isOld)
}

function* checkOverlays(meta: Meta, target: FormatRange): Generator<Problem> {
  const entries = overlayEntries(meta)
  if (entries.length > 0 && target.max[0] < FIRST_WITH_OVERLAYS) {
    yield warning('other-version', META, 'overlays are ignored before 1.20.2')
    return
  }
  const needsOld = entries.map(overlayRange).some(({ min }) => min[0] < FIRST_WITH_MINOR)
  for (const entry of entries) {
    const name = `overlay ${entry.directory}`
    if (target.min[0] < FIRST_WITH_MINOR && !oldRange(entry, 'formats')) {
      yield warning('bad-mcmeta', META, `${name} has no "formats", which versions before 1.21.9 ask for`)
    }
    if (target.max[0] < FIRST_WITH_MINOR) continue
    for (const fault of rangeFaults(entry, name, 'formats', needsOld)) yield error('bad-mcmeta', META, fault)
  }
}

/** From 1.21.9 the old and the new fields have to agree, and each is there only where it is needed. */
function* rangeFaults(
  section: JsonObject,
  name: string,
  oldKey: string,
  needsOld: boolean,
): Generator<string> {
  const [range, old] = [newRange(section), oldRange(section, oldKey)]
  if (!range) {
    const { max } = old ?? oldRange(section, 'pack_format')!
    if (max[0] >= FIRST_WITH_MINOR) yield `${name} needs "min_format" and "max_format" from format 82 on`
  } else if (!old) {
    if (needsOld) yield `${name} needs "${oldKey}" too, since formats below 82 are in use`
  } else if (!needsOld) {
    yield `${name} may not have "${oldKey}" unless formats below 82 are in use`
  } else {
    const agrees = old.min[0] === range.min[0] && [range.max[0], FIRST_WITH_MINOR - 1].includes(old.max[0])
    if (!agrees) yield `"${oldKey}" of ${name} differs from its "min_format" and "max_format"`
  }
}
