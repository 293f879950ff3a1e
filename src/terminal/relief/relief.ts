export { BackgroundPainter as Relief } from '../background/background-painter';
