// Whatever about worlds would keep the proxy's thread busy. It runs in a worker; `chore.ts` is the other half.
import { UsageError } from '../../codec/errors.ts'
import { decodeTextFile } from '../../codec/text-file.ts'
import { type Selection, withRadius } from '../../edit/selection.ts'
import { formatSelection, parseSelection } from '../../edit/selection-csv.ts'
import { failureOf } from '../../world/failure.ts'
import { anchorsFor, chunkAsJson } from './chunk-tree.ts'
import { countersIn, inhabitedSince } from './counters.ts'
import { protect, unprotect } from './protection.ts'

const CHORES = {
  anchorsFor,
  chunkAsJson,
  countersIn,
  inhabitedSince,
  protect,
  unprotect,
  withRadius,
  formatSelection,
  parseCsv,
}
export type Chores = typeof CHORES

export default function runChore({ name, args }: { name: keyof Chores; args: unknown[] }): object {
  try {
    return { value: Reflect.apply(CHORES[name], undefined, args) }
  } catch (error) {
    return { ...failureOf(error), isUsage: error instanceof UsageError }
  }
}

function parseCsv(base64: string, maxRegions: number): Selection {
  const selection = parseSelection(decodeTextFile(Buffer.from(base64, 'base64')), 'the file')
  if (selection.regions.size <= maxRegions) return selection
  throw new UsageError('bad-selection', `the file lists more than ${maxRegions} regions`)
}
