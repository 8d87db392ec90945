import type { ServerStatus } from '../admin/contract.ts'
import type { Finding } from '../app/doctor/finding.ts'
import type { Problem, Resource } from '../datapack/index.ts'
import type { ImportReport } from '../edit/import/import.ts'
import type { InfoReport } from '../edit/info.ts'
import type { DeleteCounts, EditReport } from '../edit/report.ts'
import type { SelectReport } from '../edit/select.ts'
import type { VerifyReport } from '../edit/verify.ts'
import type { CacheReport } from '../map/cache.ts'
import type { ImageReport } from '../map/image.ts'
import type { PeelReport } from '../peel/report.ts'
import type { ChangeSummary, UndoReport } from '../world/undo.ts'

/** What each command prints with `--json`, and has to for good. The NBT commands print the user's own data. */
export interface JsonOutputs {
  doctor: { problems: number; warnings: number; findings: Finding[] }
  status: ServerStatus
  peel: PeelReport
  undo: UndoReport
  'undo --list': ChangeSummary[]
  'undo --discard': ChangeSummary[]
  'datapack list': (Resource & { overlay?: string })[]
  'datapack check': Problem[]
  'world select': SelectReport
  'world delete': EditReport & DeleteCounts
  'world export': EditReport
  'world image': ImageReport
  'world cache': CacheReport
  'world import': ImportReport
  'world swap': EditReport
  'world change': EditReport
  'world info': InfoReport
  'world verify': VerifyReport
}
