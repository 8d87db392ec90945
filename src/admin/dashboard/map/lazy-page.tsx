import 'leaflet/dist/leaflet.css'
import './map.css'
import './panels/panels.css'
import './nbt/nbt.css'
import type { Status } from '../../contract.ts'
import { useAnswer } from '../client/use-answer.ts'
import { Pending } from '../ui/layout.tsx'

/** The map's code is most of the dashboard's, so it is loaded when the page is first opened. */
export function LazyMapPage({ status }: { status: Status }) {
  const code = useAnswer(() => import('./map-page.tsx'))
  return code.answer ? <code.answer.MapPage status={status} /> : <Pending {...code} />
}
