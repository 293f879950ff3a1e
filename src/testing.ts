export { type RecordedEvent, type Recording, type RecordOptions, recordLog } from './testing/record';
