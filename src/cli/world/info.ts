import type { Command } from 'commander'
import { runLongTask } from '../long-task.ts'
import { addSurvey, printSurvey, type SurveyFlags } from './survey.ts'

export function addInfoCommand(world: Command): void {
  addSurvey(world, 'info', 'show sizes, versions, inhabited time, and what a peel would free').action(run)
}

async function run(dir: string, flags: SurveyFlags): Promise<void> {
  const { worldInfo } = await import('../../edit/info.ts')
  const { describeInfo } = await import('../../edit/info-report.ts')
  const { findTargets } = await import('../../edit/survey.ts')
  const targets = findTargets(dir, flags.dimension)
  const report = await runLongTask('Reading', (task) =>
    worldInfo(targets, { threads: flags.threads, ...task }),
  )
  printSurvey(report, describeInfo, flags)
}
