"""From received words to messages: a module for each way to decide."""
