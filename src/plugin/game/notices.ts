import {
  actionBarNotice,
  messageNotice,
  type Notice,
  type TitleOptions,
  titleNotices,
} from '../../protocol/notices.ts'
import type { Text } from '../../protocol/text/component.ts'
import type { Player } from '../api/player.ts'

type Viewer = Pick<Player, 'protocol' | 'sendToClient'>

export function sendMessage(player: Viewer, text: Text): void {
  show(player, messageNotice(player.protocol, text))
}

export function showActionBar(player: Viewer, text: Text): void {
  show(player, actionBarNotice(player.protocol, text))
}

export function showTitle(player: Viewer, title: Text, options?: TitleOptions): void {
  for (const notice of titleNotices(player.protocol, title, options)) show(player, notice)
}

function show(player: Viewer, { name, fields }: Notice): void {
  player.sendToClient('play', name, fields)
}
