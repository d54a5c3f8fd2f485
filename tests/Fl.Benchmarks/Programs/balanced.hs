data Colour = Red | Black
data Tree = Tip | Fork Colour Tree Integer Tree

balance :: Colour -> Tree -> Integer -> Tree -> Tree
balance Black (Fork Red (Fork Red a x b) y c) z d = Fork Red (Fork Black a x b) y (Fork Black c z d)
balance Black (Fork Red a x (Fork Red b y c)) z d = Fork Red (Fork Black a x b) y (Fork Black c z d)
balance Black a x (Fork Red (Fork Red b y c) z d) = Fork Red (Fork Black a x b) y (Fork Black c z d)
balance Black a x (Fork Red b y (Fork Red c z d)) = Fork Red (Fork Black a x b) y (Fork Black c z d)
balance c a x b = Fork c a x b

place :: Integer -> Tree -> Tree
place k Tip = Fork Red Tip k Tip
place k (Fork c a x b)
  | k < x = balance c (place k a) x b
  | x < k = balance c a x (place k b)
  | otherwise = Fork c a x b

blacken :: Tree -> Tree
blacken (Fork _ a x b) = Fork Black a x b
blacken Tip = Tip

has :: Integer -> Tree -> Bool
has _ Tip = False
has k (Fork _ a x b) = if k < x then has k a else if x < k then has k b else True

fill :: Integer -> Tree -> Tree
fill 0 t = t
fill n t = t `seq` fill (n - 1) (blacken (place (n * 7919 `mod` 1000003) t))

main :: IO ()
main = print (length (filter (`has` keys) [1 .. 500000]))
  where keys = fill 200000 Tip
