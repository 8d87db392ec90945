// Carries out a request, or its dry run, with the same tools as the commands do.
import { join } from 'node:path'
import { messageOf, RussetError } from '../../codec/errors.ts'
import { plural } from '../../codec/wording.ts'
import { deleteChunks } from '../../edit/delete.ts'
import { exportChunks } from '../../edit/export.ts'
import { importChunks } from '../../edit/import/import.ts'
import { editRegions, type WriteOptions } from '../../edit/run.ts'
import { addChunk, emptySelection, listedRegions, type Selection, selectedIn } from '../../edit/selection.ts'
import type { Target } from '../../edit/target.ts'
import { regionOfFileName } from '../../region/coordinates.ts'
import { undoLastChange } from '../../world/undo.ts'
import type { RegionWorkers } from '../../world/workers.ts'
import { dimensionAt, dimensionsIn } from './dimensions.ts'
import { type ChangeRequest, type RequestOf, selectionOf } from './requests.ts'
import { ofEdit, ofPeel, ofUndo, type Result } from './result.ts'
import { type Setting, undoableIn } from './setting.ts'
import { inhabitedMeanwhile } from './waiting.ts'

export type Run = WriteOptions & { workers: RegionWorkers; dryRun: boolean }

export async function perform(request: ChangeRequest, setting: Setting, run: Run): Promise<Result> {
  const { dir } = setting
  if (dir === undefined)
    throw new RussetError('no-world', 'the server runs elsewhere, and its worlds with it')
  if (request.kind === 'peel') return ofPeel(await setting.peel(run), 'peel')
  if (request.kind === 'undo') {
    const change = undoableIn(dir)
    if (change?.id !== request.id)
      throw new RussetError(
        'cannot-undo',
        'only the last change can be undone, and only until its undo data expires',
      )
    return ofUndo(await undoLastChange(dir, run))
  }
  const dimensions = dimensionsIn(dir)
  const target = dimensionAt(dimensions, request.dimension)
  const where = `in ${request.dimension}`
  const isEdit = request.kind !== 'peel-one' && request.kind !== 'export'
  const protectedAreas = isEdit ? await protectedByPlugins(setting) : undefined
  const options = { ...run, undoExpiry: setting.undoExpiry, protectedAreas }
  switch (request.kind) {
    case 'peel-one': {
      const { minInhabited } = request
      const report = await setting.peel({ ...run, only: { dir: target.dimension.dir, minInhabited } })
      const { skipReason, errors, chunks } = report.dimensions[0]!
      const refusal = skipReason ?? (chunks === 0 ? errors[0]?.message : undefined)
      if (refusal)
        throw new RussetError('not-peeled', `it is not peeled: ${refusal}`, { place: request.dimension })
      return ofPeel(report, `peel ${request.dimension} up to ${plural(minInhabited, 'tick')}`)
    }
    case 'export': {
      const folder = join(setting.stateDir, 'exports', new Date().toISOString().replaceAll(':', '-'))
      const report = await exportChunks(
        target,
        { selection: selectionOf(request.selection) },
        folder,
        options,
      )
      const to = run.dryRun ? '' : ` to ${folder}`
      return { ...ofEdit(report, 'export', `from ${request.dimension}${to}`), bytesFreed: null }
    }
    case 'delete': {
      const spared = await inhabitedMeanwhile(request, dimensions, run.workers)
      const selection = apartFrom(selectionOf(request.selection), spared)
      return ofEdit(await deleteChunks(target, { selection }, options), 'delete', where, countOf(spared))
    }
    case 'paste': {
      const { to = request.dimension, offset, overwrite } = request
      const spared = await inhabitedMeanwhile(request, dimensions, run.workers)
      const report = await importChunks(
        target,
        { selection: selectionOf(request.selection) },
        dimensionAt(dimensions, to),
        { ...options, offset, overwrite, spared },
      )
      return ofEdit(report, 'paste', `into ${to}, moved by ${offset.x},${offset.z}`, countOf(spared))
    }
    case 'nbt':
      return editTags(request, target, options)
  }
}

function protectedByPlugins(setting: Setting): Promise<Run['protectedAreas']> {
  return setting.protectedAreas().catch((cause) => {
    const reason = `what the server's plugins protect is not known (${messageOf(cause)})`
    throw new RussetError('protection-unknown', reason, { cause })
  })
}

async function editTags(request: RequestOf<'nbt'>, target: Target, options: Run): Promise<Result> {
  const selection = emptySelection()
  addChunk(selection, request)
  const edit = { description: 'change', module: 'app/worlds/tree-task.js', job: request.edits }
  const report = await editRegions(target, { kind: 'selection', selection }, edit, options)
  const place = `chunk ${request.x},${request.z} in ${request.dimension}`
  if (report.chunks > 0) return { ...ofEdit(report, 'edit', ''), description: `edit ${place}` }
  const reason =
    report.problems[0]?.reason ??
    report.errors[0]?.message ??
    (report.chunksProtected > 0 ? 'it is protected' : 'there is no such chunk, or the edits change nothing')
  throw new RussetError('not-edited', reason, { place })
}

function apartFrom(selection: Selection, spared: Selection): Selection {
  for (const [name, slots] of spared.regions) {
    const left = selectedIn(selection, regionOfFileName(name)!).map((bits, at) => bits & ~slots[at]!)
    selection.regions.set(name, selection.isInverted ? left.map((bits) => ~bits) : left)
  }
  return selection
}

function countOf(selection: Selection): number {
  return listedRegions(selection).reduce((sum, { slots }) => sum + slots.length, 0)
}
