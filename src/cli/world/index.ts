import type { Command } from 'commander'
import { divertConsole } from '../output.ts'
import { addCacheCommand } from './cache.ts'
import { addChangeCommand } from './change.ts'
import { addDeleteCommand } from './delete.ts'
import { addExportCommand } from './export.ts'
import { addImageCommand } from './image.ts'
import { addImportCommand } from './import.ts'
import { addInfoCommand } from './info.ts'
import { addSelectCommand } from './select.ts'
import { addSwapCommand } from './swap.ts'
import { addVerifyCommand } from './verify.ts'
import { addViewCommand } from './view.ts'

export function addWorldCommands(program: Command): void {
  const world = program.command('world').description('find, copy, change and remove chunks')
  world.hook('preAction', divertConsole)
  addSelectCommand(world)
  addDeleteCommand(world)
  addExportCommand(world)
  addImageCommand(world)
  addCacheCommand(world)
  addImportCommand(world)
  addSwapCommand(world)
  addChangeCommand(world)
  addInfoCommand(world)
  addVerifyCommand(world)
  addViewCommand(world)
}
