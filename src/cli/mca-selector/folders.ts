import { join, resolve } from 'node:path'
import { UsageError } from '../../codec/errors.ts'
import { findTarget, folderOfStores } from '../../edit/target.ts'
import { orFailure } from '../../world/failure.ts'
import { aboveRegionFolder, isFolder, locate } from '../../world/layout.ts'
import { badLine, type Flags } from './command-line.ts'

type Prefix = '' | 'source-' | 'output-'

/** The dimension that `--world`, `--region`, `--entities` and `--poi` name, each with this prefix. */
export function dimensionFolder(flags: Flags, prefix: Prefix): string {
  const [world, region, entities, poi] = ['world', 'region', 'entities', 'poi'].map((name) => {
    const path = flags.take(prefix + name)
    if (path === '') throw badLine(`--${prefix}${name} is empty`)
    return path
  })
  if (world === undefined && region === undefined) throw badLine(`--${prefix}world is missing`)
  const terrain = region ?? join(aboveRegionFolder(resolve(world!)), 'region')
  return folderOfStores({ region: terrain, entities, poi })!
}

/** `russet world` would look for a dimension from here. A script that did nothing must not start to change one. */
export function existingDimensionFolder(flags: Flags, prefix: Prefix): string {
  const dir = dimensionFolder(flags, prefix)
  if (isFolder(join(dir, 'region'))) return exactly(dir)
  const located = orFailure(() => locate(dir))
  const dimensions = 'failure' in located ? [] : located.worlds.flatMap(({ dimensions }) => dimensions)
  const advice =
    dimensions.length > 0 ? `; give one dimension: ${dimensions.map(({ dir }) => dir).join(', ')}` : ''
  const reason = isFolder(dir) ? `it has no region folder${advice}` : 'there is no such folder'
  throw new UsageError('no-world', reason, { place: dir })
}

/** An upgrade can leave a `region` folder in a world whose overworld has moved, and the line names the old one. */
export function exactly(dir: string): string {
  const terrain = join(dir, 'region')
  return findTarget(dir).dimension.dir === findTarget(terrain).dimension.dir ? dir : terrain
}
