import type { Command } from 'commander'
import { runLongTask } from '../long-task.ts'
import { fail } from '../output.ts'
import { addSurvey, printSurvey, type SurveyFlags } from './survey.ts'

export function addVerifyCommand(world: Command): void {
  addSurvey(world, 'verify', 'look for damaged, misplaced and orphaned chunks').action(run)
}

async function run(dir: string, flags: SurveyFlags): Promise<void> {
  const { describeVerification, verifyWorld } = await import('../../edit/verify.ts')
  const { findTargets } = await import('../../edit/survey.ts')
  const targets = findTargets(dir, flags.dimension)
  const report = await runLongTask('Verifying', (task) =>
    verifyWorld(targets, { threads: flags.threads, ...task }),
  )
  printSurvey(report, describeVerification, flags)
  if (!report.dimensions.some(({ damageCount }) => damageCount > 0)) return
  fail('there is damage; if a server is using the world, stop it and verify again')
}
